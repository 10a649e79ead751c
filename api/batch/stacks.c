/* A batch's results as the stacked arrays of an npz reply. */
#include "api/batch/batch.h"
#include "api/formats/encoding.h"
#include "api/replies/archive.h"
#include "api/utf8.h"

static size_t numbers_in(const api_stack *stack) {
    return (size_t)stack->rows * (size_t)API_MAX(stack->columns, stack->columns < 0);
}

static _Noreturn void refuse_shapes(api_call *call) {
    api_point_at(call, "format");
    api_fail(call, API_NOT_ACCEPTABLE,
             "npz stacks the results, so they must have one shape, and these differ. Ask for json.");
}

/* Sets up a piece's array on first use, or turns it complex. `columns` is −1 for a list. */
static api_stack *prepare(api_piece *piece, int which, const char *name, int rows, int columns, bool is_complex) {
    api_call *call = &piece->call;
    api_stack *stack = &piece->stacks[which], old = *stack;
    if (old.name && (old.rows != rows || old.columns != columns))
        refuse_shapes(call);
    if (old.name && (old.is_complex || !is_complex))
        return stack;
    *stack = (api_stack){name, rows, columns, is_complex, NULL};
    size_t count = piece->count * numbers_in(stack), parts = is_complex ? 2 : 1;
    stack->values = api_alloc_in(call, call->kept, count * parts, sizeof(double));
    for (size_t k = 0; k < count * parts; k++)
        stack->values[k] = k % parts ? 0 : old.name ? old.values[k / parts] : NAN;
    eig_arena_free(call->kept, old.values);
    return stack;
}

static void set(api_stack *stack, size_t index, size_t k, eig_complex value) {
    k += index * numbers_in(stack);
    if (stack->is_complex)
        ((eig_complex *)stack->values)[k] = value;
    else
        stack->values[k] = creal(value);
}

static void stack_vectors(api_piece *piece, size_t index, int which, const char *name, eig_array vectors) {
    if (!vectors.values)
        return;
    api_stack *stack =
        prepare(piece, which, name, vectors.rows, vectors.columns, api_has_imaginary(vectors, 0, vectors.columns));
    for (size_t i = 0, columns = (size_t)vectors.columns; i < (size_t)vectors.rows; i++)
        for (size_t j = 0; j < columns; j++)
            set(stack, index, i * columns + j, api_element(vectors, i, j));
}

/* A remark is kept as its kind (E or W), then "index: code: message". */
static void remark(api_piece *piece, char kind, size_t index, const char *code, const char *message) {
    api_printf(&piece->json, "%c%zu: %s: %s", kind, piece->first + index, code, message);
    api_put_bytes(&piece->json, "", 1);
}

void api_stack_result(api_piece *piece, size_t index, const api_solution *s) {
    const eig_result *r = s->result;
    bool is_complex = false;
    for (int j = 0; j < r->count; j++)
        is_complex = is_complex || cimag(r->eigenvalues[j].value) != 0;
    api_stack *stack = prepare(piece, API_VALUES, "eigenvalues", r->count, -1, is_complex);
    for (int j = 0; j < r->count; j++)
        set(stack, index, (size_t)j, r->eigenvalues[j].value);
    stack_vectors(piece, index, API_VECTORS, "eigenvectors", r->vectors);
    stack_vectors(piece, index, API_LEFT_VECTORS, "left_eigenvectors", r->left_vectors);
    for (int k = 0; k < API_MEASURE_COUNT; k++) {
        int count = k == 0 ? r->vectors.columns : r->count;
        if (!api_measure_of(s, 0, k).present)
            continue;
        stack = prepare(piece, API_FIRST_MEASURE + k, api_measure_of(s, 0, k).plural, count, -1, false);
        for (int j = 0; j < count; j++)
            set(stack, index, (size_t)j, api_measure_of(s, j, k).value);
    }
    if (piece->completeness)
        piece->completeness[index] = r->completeness;
    piece->converged[index] = r->stop_reason == EIG_CONVERGED;
    const eig_warning *warning;
    for (int k = 0; (warning = api_warning_at(&piece->call, r->warnings, r->warning_count, k)); k++)
        remark(piece, 'W', index, warning->code, warning->message);
}

void api_stack_failure(api_piece *piece, size_t index, const api_problem *problem) {
    for (api_stack *stack = piece->stacks; stack < piece->stacks + API_STACK_COUNT; stack++)
        for (size_t k = 0; stack->name && k < numbers_in(stack); k++)
            set(stack, index, k, NAN);
    remark(piece, 'E', index, api_problem_code(problem->code), problem->detail);
}

void api_stack_by_lanes(api_piece *piece, const api_npy *npy, const eig_options *options) {
    api_call *call = &piece->call;
    int n = npy->order;
    eig_batch batch = {n, (int)piece->count, npy->items.kind == 'c',
                       api_npy_stack(call, npy, piece->first, piece->count)};
    eig_batch_result r;
    eig_error error;
    api_check(call, eig_solve_batch(call->kept, &batch, options, &r, &error), &error);
    memcpy(piece->converged, r.solved, piece->count * sizeof(bool));
    piece->stacks[API_VALUES] = (api_stack){"eigenvalues", n, -1, r.values.is_complex, r.values.values};
    if (!r.vectors.values)
        return;
    piece->stacks[API_VECTORS] = (api_stack){"eigenvectors", n, n, r.vectors.is_complex, r.vectors.values};
    piece->stacks[API_FIRST_MEASURE] = (api_stack){"residuals", n, -1, false, r.residuals};
}

/* The shape and type that array `which` has over all pieces. */
static api_stack common_shape(api_call *call, const api_piece *pieces, size_t piece_count, int which) {
    api_stack common = {0};
    for (const api_piece *piece = pieces; piece < pieces + piece_count; piece++) {
        const api_stack *own = &piece->stacks[which];
        if (own->name && common.name && (own->rows != common.rows || own->columns != common.columns))
            refuse_shapes(call);
        if (own->name && !common.is_complex)
            common = *own;
    }
    return which == API_VALUES && !common.name ? (api_stack){"eigenvalues", 0, -1, false, NULL} : common;
}

static void write_remarks(api_archive *archive, const char *name, char kind, const api_piece *pieces,
                          size_t piece_count) {
    enum { MOST = 1000 };
    const char **texts = API_NEW(archive->out->call, const char *, MOST);
    long count = 0;
    for (const api_piece *piece = pieces; piece < pieces + piece_count; piece++)
        for (size_t at = 0; at < piece->json.size && count < MOST; at += strlen(piece->json.data + at) + 1)
            if (piece->json.data[at] == kind) {
                api_make_utf8(piece->json.data + at, strlen(piece->json.data + at));
                texts[count++] = piece->json.data + at + 1;
            }
    api_archive_texts(archive, name, texts, count);
}

/* The texts are cut off at a thousand, so a flag for each matrix says which have any. */
static void write_flags(api_archive *archive, const api_piece *pieces, size_t piece_count, size_t total) {
    api_archive_begin(archive, "converged", (api_layout){"b1", 1, {total}, false});
    for (const api_piece *piece = pieces; piece < pieces + piece_count; piece++)
        api_put_bytes(archive->out, piece->converged, piece->count);
    api_archive_end(archive);
    api_archive_begin(archive, "flagged", (api_layout){"b1", 1, {total}, false});
    char *flags = memset(api_reserve(archive->out, total), 0, total);
    for (const api_piece *piece = pieces; piece < pieces + piece_count; piece++)
        for (size_t at = 0; at < piece->json.size; at += strlen(piece->json.data + at) + 1)
            flags[strtoul(piece->json.data + at + 1, NULL, 10)] = 1;
    archive->out->size += total;
    api_archive_end(archive);
}

static void write_completeness(api_archive *archive, const api_piece *pieces, size_t piece_count, size_t total) {
    const char **names = API_NEW(archive->out->call, const char *, total);
    for (const api_piece *piece = pieces; piece < pieces + piece_count; piece++)
        for (size_t k = 0; k < piece->count; k++)
            names[piece->first + k] = api_completeness_name(piece->completeness[k]);
    api_archive_texts(archive, "completeness", names, (long)total);
}

void api_write_stacks(api_buffer *out, const api_piece *pieces, size_t piece_count) {
    size_t total = piece_count ? pieces[piece_count - 1].first + pieces[piece_count - 1].count : 0,
           room = 2 * total + 16384;
    api_stack shapes[API_STACK_COUNT];
    for (int which = 0; which < API_STACK_COUNT; which++) {
        shapes[which] = common_shape(out->call, pieces, piece_count, which);
        room += total * numbers_in(&shapes[which]) * (shapes[which].is_complex ? 2 : 1) * sizeof(double);
    }
    api_reserve(out, room);
    api_archive archive = {.out = out};
    for (int which = 0; which < API_STACK_COUNT; which++) {
        const api_stack *shape = &shapes[which];
        if (!shape->name)
            continue;
        api_archive_begin(&archive, shape->name,
                          (api_layout){shape->is_complex ? "c16" : "f8",
                                       shape->columns < 0 ? 2 : 3,
                                       {total, (size_t)shape->rows, (size_t)shape->columns},
                                       false});
        for (const api_piece *piece = pieces; piece < pieces + piece_count; piece++) {
            const api_stack *own = &piece->stacks[which];
            size_t count = piece->count * numbers_in(shape);
            if (own->name)
                api_archive_numbers(&archive, shape->is_complex, own->values, own->is_complex, count);
            for (size_t k = 0; !own->name && k < count; k++)
                api_archive_numbers(&archive, shape->is_complex, &(double){NAN}, false, 1);
        }
        api_archive_end(&archive);
    }
    write_flags(&archive, pieces, piece_count, total);
    if (piece_count > 0 && pieces->completeness)
        write_completeness(&archive, pieces, piece_count, total);
    write_remarks(&archive, "errors", 'E', pieces, piece_count);
    write_remarks(&archive, "warnings", 'W', pieces, piece_count);
    api_archive_finish(&archive);
}
