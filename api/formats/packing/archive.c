/* The matrix in a zip or tar archive. Members are ranked by name alone: to try them in turn would take the mass matrix
 * when the stiffness matrix has a fault. */
#include "api/formats/encoding.h"
#include "api/formats/formats.h"
#include "api/formats/packing/packing.h"
#include "api/formats/stages/stages.h"

enum { DEEPEST_ARCHIVE = 2 }; /* an .npz in a tar, say */

bool api_is_archive(api_span bytes) {
    return api_is_zip(bytes) || api_is_tar(bytes);
}

typedef struct {
    api_span folder, stem, extension; /* the innermost folder */
} path;

static path path_of(api_span name) {
    path p = {.folder = {name.data, 0}};
    while (api_find(name, "/"))
        p.folder = api_split(&name, "/");
    const char *dot = name.size ? memrchr(name.data, '.', name.size) : NULL;
    p.stem = api_between(name.data, dot ? dot : api_end(name));
    p.extension = api_after(name, p.stem.size + 1);
    return p;
}

static bool same(api_span x, api_span y) {
    return x.size == y.size && memcmp(x.data, y.data, x.size) == 0;
}

/* SuiteSparse has NAME/NAME.mtx, beside notes and right-hand sides. */
static api_rank rank_of(const api_member *member) {
    path p = path_of(member->name);
    if (member->size == 0 || p.stem.size == 0 || api_starts_with(p.stem, ".") || api_starts_with(p.stem, "readme") ||
        api_is_among(p.stem, "license licence copying thumbs") ||
        api_is_among(p.extension, "pdf png jpg jpeg gif svg html docx dof mapping"))
        return API_NO_MATRIX;
    return same(p.folder, p.stem) && api_is_among(p.extension, "mtx rb") ? API_MAIN_MATRIX : API_MATRIX;
}

static api_span content_of(api_call *call, api_span archive, const api_member *member) {
    return api_is_zip(archive) ? api_unzip(call, member) : member->data;
}

/* CalculiX writes JOB.sti and JOB.mas, and names their rows in JOB.dof. */
static const api_member *calculix_rows(const api_members *members, const api_member *member) {
    api_span extension = path_of(member->name).extension;
    if (!api_is_among(extension, "sti mas"))
        return NULL;
    int stem = (int)(member->name.size - extension.size);
    return api_member_named(members, api_format_text(members->call, "%.*sdof", stem, member->name.data));
}

static const char **read_labels(api_call *call, api_span text, int order) {
    const char **labels = API_NEW(call, const char *, order);
    int count = 0;
    for (text = api_trim(text); text.size > 0 && count < order; text = api_trim(text))
        labels[count++] = api_copy(call, api_trim(api_take_line(&text)));
    if (count < order || text.size > 0)
        api_fail(call, API_INVALID_MATRIX, "The .dof file does not have one line for each of the %d rows.", order);
    return labels;
}

static api_file read_member(const api_members *members, api_span archive, const api_member *member, api_wish wish) {
    api_call *call = members->call;
    const api_member *rows = calculix_rows(members, member);
    if (!rows)
        return api_read_file(call, content_of(call, archive, member), wish);
    api_reading asked = call->how;
    call->how.layout = API_TRIPLETS;
    call->how.mirror = API_NO;
    api_file file = api_read_file(call, content_of(call, archive, member), wish);
    call->how = asked;
    api_complete_triangle(call, &file);
    file.format = "calculix";
    file.labels = read_labels(call, api_decode_text(call, content_of(call, archive, rows)), file.matrix.order);
    return file;
}

/* What follows "model.mat/" in a name, if that member is there. */
static api_span inner_name(const api_members *members, api_span *name) {
    const char *slash = name->size ? memrchr(name->data, '/', name->size) : NULL;
    if (!slash || !api_has_member(members, api_between(name->data, slash)))
        return *name;
    api_span inner = api_between(slash + 1, api_end(*name));
    *name = api_between(name->data, slash);
    return inner;
}

api_file api_read_archive(api_call *call, api_span bytes, api_wish wish) {
    if (wish.depth > DEEPEST_ARCHIVE)
        api_fail(call, API_MEDIA_TYPE, "Archives lie more than %d deep in each other here.", DEEPEST_ARCHIVE + 1);
    api_members members = api_is_zip(bytes) ? api_list_zip(call, bytes) : api_list_tar(call, bytes);
    api_refuse_foreign_archive(&members);
    if (api_is_zip(bytes) && api_is_xlsx(&members))
        return api_read_xlsx(&members, wish);
    if (api_is_zip(bytes) && api_is_npz(&members))
        return api_read_npz(&members, wish);

    size_t candidates = 0;
    for (api_member *m = members.items; m && m < members.items + members.count; m++) {
        m->rank = rank_of(m);
        candidates += m->rank != API_NO_MATRIX;
    }
    api_wish inner = {.option = wish.option, .depth = wish.depth + 1};
    if (!api_has_member(&members, wish.name)) { /* it may name a variable of a member */
        inner.name = inner_name(&members, &wish.name);
        wish.name.size = inner.name.size == wish.name.size && candidates == 1 ? 0 : wish.name.size;
    }
    const api_member *member = api_choose(&members, wish);
    api_file file = read_member(&members, bytes, member, inner);
    if (inner.name.size > 0 && !file.variable)
        api_choose(&members, inner); /* which refuses the name */
    const char *name = api_copy(call, member->name);
    file.variable = file.variable ? api_format_text(call, "%s/%s", name, file.variable) : name;
    return file;
}
