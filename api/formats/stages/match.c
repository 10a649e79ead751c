/* A stiffness and a mass matrix need not list their unknowns alike, and a list leaves out those without an entry. */
#include "api/formats/labels.h"
#include "api/formats/names.h"
#include "api/formats/remarks.h"
#include "api/formats/stages/remake.h"
#include "api/formats/stages/stages.h"

#include <stdio.h>

/* Row and column i become map[i]. */
static void renumber(api_call *call, api_file *file, const int *map, int order) {
    const eig_matrix *m = &file->matrix;
    bool moves = order != m->order;
    for (int i = 0; i < m->order; i++)
        moves = moves || map[i] != i;
    if (!moves)
        return;
    api_remake moved = api_remake_new(call, m, order, api_stored(m));
    for (api_cursor c = api_entries(m); api_next_entry(&c);)
        api_remake_add(&moved, map[c.row], map[c.column], c.value);
    for (const eig_literal *l = m->literals; l && l < m->literals + m->literal_count; l++)
        api_remake_literal(&moved, *l, map[l->row], map[l->column]);
    api_remake_replace(&moved, &file->matrix);
}

/* A short list that has no index 0 still counts from 0 if another one does. */
static void match_indices(api_call *call, api_file *files, size_t count) {
    int order = 0;
    bool from_0 = false;
    for (size_t k = 0; k < count; k++) {
        order = API_MAX(order, files[k].matrix.order);
        from_0 = from_0 || files[k].numbering == API_FROM_0;
    }
    for (api_file *f = files; f < files + count; f++) {
        if (f->matrix.order == order && from_0 && f->numbering == API_FROM_1)
            api_doubt(call, "One list was taken to count from 0, and another, which has no index 0, from 1. Give each "
                            "a line for its first row, if only with the value 0.");
        if (f->matrix.order == order || (f->numbering != API_FROM_0 && f->numbering != API_FROM_1))
            continue;
        int *map = API_NEW(call, int, f->matrix.order);
        for (int i = 0; i < f->matrix.order; i++)
            map[i] = i + (from_0 && f->numbering == API_FROM_1);
        renumber(call, f, map, order);
    }
}

/* The numbers of a file's labels among the names, with −1 for those that are not there. NULL if one comes twice. */
static int *places_of(const api_names *names, const api_file *file, int *known) {
    api_names own = {.call = names->call};
    int *map = API_NEW(names->call, int, file->matrix.order);
    *known = 0;
    for (int i = 0; i < file->matrix.order; i++) {
        if (api_name_add(&own, api_span_of(file->labels[i])) != i)
            return NULL;
        map[i] = api_name_find(names, api_span_of(file->labels[i]));
        *known += map[i] >= 0;
        api_tick(names->call, 64);
    }
    return map;
}

static bool have_the_same_labels(const api_file *x, const api_file *y) {
    bool same = x->matrix.order == y->matrix.order;
    for (int i = 0; same && i < x->matrix.order; i++)
        same = strcmp(x->labels[i], y->labels[i]) == 0;
    return same;
}

/* Labels that only count, from 0 in one file and from 1 in the other, name nothing. */
static void remark_on_crossing(api_call *call, const api_file *first, const api_file *file, const int *map) {
    if (api_labels_count(first->labels, (size_t)first->matrix.order) &&
        api_labels_count(file->labels, (size_t)file->matrix.order))
        return;
    for (int i = 0; i < file->matrix.order; i++)
        if (map[i] >= 0 && map[i] != i) {
            api_doubt(call,
                      "\"%.40s\" labels another row here than in the first matrix, and not all labels agree, so rows "
                      "were matched by their places. To match them by label, give both files the same labels.",
                      file->labels[i]);
            return;
        }
}

/* Where the rows of a file go, or NULL if they stay. New names are added if both files may lack some. */
static int *match_labels(api_names *names, const api_file *first, const api_file *file) {
    int known, *map = places_of(names, file, &known);
    bool may_lack = file->numbering == API_BY_LABEL, may_add = first->numbering == API_BY_LABEL;
    if (!map)
        return NULL;
    bool are_tables = !may_lack && !may_add && file->matrix.order == first->matrix.order;
    if (are_tables && api_pair_labels(names->call, first->labels, file->labels, (size_t)file->matrix.order, map))
        return map;
    if (known == 0 && may_lack && may_add)
        api_fail(
            names->call, API_INVALID_MATRIX,
            "This matrix has no label in common with the first: it begins with \"%.40s\", and that with \"%.40s\".",
            file->labels[0], first->labels[0]);
    bool lacks = known < first->matrix.order, adds = known < file->matrix.order;
    if (known == 0 || (lacks && !may_lack) || (adds && !may_add)) {
        remark_on_crossing(names->call, first, file, map);
        return NULL;
    }
    for (int i = 0; i < file->matrix.order; i++)
        map[i] = api_name_add(names, api_span_of(file->labels[i]));
    return map;
}

static const char **match_by_labels(api_call *call, api_file *files, const api_input *inputs, size_t count) {
    api_names names = {.call = call};
    int order = files->matrix.order, **maps = api_zeros(call, count, sizeof *maps);
    maps[0] = API_NEW(call, int, order);
    for (int i = 0; i < order; i++)
        maps[0][i] = api_name_add(&names, api_span_of(files->labels[i]));
    if (names.count < (size_t)order)
        return files->labels;
    for (size_t k = 1; k < count; k++) {
        snprintf(call->pointer, sizeof call->pointer, "%s", inputs[k].pointer);
        maps[k] = files[k].labels ? match_labels(&names, files, &files[k]) : NULL;
    }
    const int *sorted = names.count > (size_t)order ? api_names_sort(&names) : NULL;
    for (size_t k = 0; k < count; k++) {
        if (!maps[k] && sorted)
            api_fail(call, API_INVALID_MATRIX,
                     "The matrices have different unknowns, and not all have labels for them.");
        for (int i = 0; sorted && i < files[k].matrix.order; i++)
            maps[k][i] = sorted[maps[k][i]];
        if (maps[k])
            renumber(call, &files[k], maps[k], (int)names.count);
    }
    return names.texts;
}

const char **api_match_files(api_call *call, api_file *files, const api_input *inputs, size_t count) {
    match_indices(call, files, count);
    size_t first = 0;
    while (first < count && !files[first].labels)
        first++;
    for (size_t k = first + 1; k < count; k++)
        if (files[k].labels && !have_the_same_labels(&files[first], &files[k]))
            return match_by_labels(call, files + first, inputs + first, count - first);
    return first < count && files[first].matrix.order == files->matrix.order ? files[first].labels : NULL;
}
