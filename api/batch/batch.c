#include "api/batch/batch.h"

#include "api/formats/packing/unpack.h"
#include "api/replies/json.h"
#include "api/request/matrices.h"

#include <stdatomic.h>

/* A piece is a few milliseconds of work, so that a worker that helps with it is soon free for other requests. */
enum { ENTRIES_IN_A_PIECE = 8192, ENTRIES_IN_LANES = 8 * ENTRIES_IN_A_PIECE };

/* The matrices that fill the widest vector. */
enum { LANES = 8 };

/* A solve too small to report any work of its own can take as long as reading so many bytes. */
enum { BYTES_A_MATRIX = 32 << 10 };

typedef struct {
    const api_call *parent;
    const api_fields *fields;
    api_format format;
    api_npy npy; /* if it has data, the matrices are in it */
    bool by_lanes;
    size_t count, piece_count;
    atomic_size_t finished;
    atomic_bool abandoned;
    api_request request; /* the parent's, with progress over the whole batch */
    api_piece pieces[];
} batch;

typedef struct {
    batch *b;
    api_piece *piece;
    size_t index;
    api_trace trace;
} item;

static bool proceed(void *user, const eig_event *event) {
    batch *b = user;
    const api_host *host = &b->parent->request->host;
    eig_event overall = *event;
    overall.fraction = (double)atomic_load(&b->finished) / (double)b->piece_count;
    return !host->proceed || host->proceed(host->user, &overall);
}

static api_problem explain(void *user) {
    const api_host *host = &((batch *)user)->parent->request->host;
    return host->explain ? host->explain(host->user) : (api_problem){0};
}

static void solve_item(api_call *call, void *argument) {
    item *it = argument;
    const batch *b = it->b;
    size_t index = it->piece->first + it->index;
    eig_options options = b->fields->core;
    api_trace_attach(&it->trace, call, API_JSON, b->fields->max_trace_steps, &options);
    api_point_at(call, "matrices");
    api_descend_index(call, index);
    eig_matrix a = b->npy.items.data ? api_finish_item(call, api_npy_matrix(call, &b->npy, index))
                                     : api_read_item(call, b->fields, b->fields->matrices.items[index]);
    eig_result result;
    eig_error error;
    api_check(call, eig_solve(call->arena, &(eig_problem){.a = &a}, &options, &result, &error), &error);
    api_solution solution = {&result, &options, &it->trace, NULL};
    if (b->format == API_NPZ) {
        api_stack_result(it->piece, it->index, &solution);
        return;
    }
    api_put(&it->piece->json, ",{");
    api_write_json(&it->piece->json, &solution);
    api_put(&it->piece->json, "}");
    it->piece->converged[it->index] = result.stop_reason == EIG_CONVERGED;
}

/* A fault of the matrix stays with it; running out of time or memory, or an unwritable reply, ends the batch. */
static void record_failure(api_call *call, const item *it) {
    api_problem problem = call->problem;
    int status = api_problem_status(problem.code);
    bool past_a_shared_limit = problem.code == API_MEMORY_LIMIT || problem.code == API_BODY_LIMIT;
    if (past_a_shared_limit || status == 406 || (status >= 429 && problem.code != API_FAILED))
        api_raise(call, &problem);
    call->problem.code = API_OK;
    if (it->b->format == API_NPZ) {
        api_stack_failure(it->piece, it->index, &problem);
        return;
    }
    api_buffer *out = &it->piece->json;
    api_put(out, ",{\"error\":");
    size_t length = api_problem_json(&problem, false, api_reserve(out, API_PROBLEM_SIZE));
    out->size += length;
    api_put(out, "}");
}

static void solve_piece(api_call *call, void *argument) {
    item *it = argument;
    api_piece *piece = it->piece;
    piece->converged = memset(api_alloc_in(call, call->kept, piece->count, sizeof(bool)), 0, piece->count);
    if (it->b->format == API_NPZ && api_selects(&it->b->fields->core)) {
        piece->completeness = api_alloc_in(call, call->kept, piece->count, sizeof *piece->completeness);
        memset(piece->completeness, 0, piece->count * sizeof *piece->completeness);
    }
    api_alloc_in(call, call->arena, 0, 1); /* refuses if the arena could not be made */
    if (it->b->by_lanes)
        api_stack_by_lanes(piece, &it->b->npy, &it->b->fields->core);
    for (it->index = 0; it->index < piece->count; it->index++) {
        if (piece->converged[it->index])
            continue;
        call->found = (api_findings){0};
        call->sheet = NULL;
        if (!api_try(call, solve_item, it))
            record_failure(call, it);
        api_trace_free(&it->trace);
        eig_arena_release(call->arena, 0);
        api_tick(call, BYTES_A_MATRIX);
    }
    api_tick(call, SIZE_MAX / 2);
}

static void run_piece(void *argument, size_t index) {
    batch *b = argument;
    api_piece *piece = &b->pieces[index];
    if (atomic_load(&b->abandoned))
        return;
    const eig_budget *budget = &b->request.host.budget;
    piece->call = (api_call){.request = &b->request,
                             .arena = eig_arena_create(budget),
                             .kept = eig_arena_create(budget),
                             .how = b->parent->how,
                             .known = piece->place,
                             .unpacked = b->parent->unpacked};
    piece->json.call = &piece->call;
    if (!api_try(&piece->call, solve_piece, &(item){.b = b, .piece = piece}))
        atomic_store(&b->abandoned, true);
    eig_arena_destroy(piece->call.arena);
    atomic_fetch_add(&b->finished, 1);
}

static void free_pieces(void *memory) {
    batch *b = memory;
    for (size_t k = 0; k < b->piece_count; k++)
        eig_arena_destroy(b->pieces[k].call.kept);
}

/* The lane kernels give all eigenpairs in the default order and scaling, and nothing else. */
static bool suits_lanes(const api_npy *npy, const api_fields *fields, api_format format) {
    const eig_options *o = &fields->core;
    bool selects = api_selects(o) || o->which || o->has_shift || o->vectors > 0;
    bool adds = o->left_vectors || o->normalize > EIG_NORMALIZE_UNIT || o->error_bounds || o->certify ||
                api_wants_exact(fields) || o->modal;
    bool steers = o->variant || o->reduction || o->deflation || o->start.values || o->max_iterations ||
                  o->tolerance > 0 || o->b_cutoff > 0 || fields->how.mirror == API_YES || fields->how.graph;
    return npy->items.data && npy->order <= EIG_BATCH_MAX_ORDER && format == API_NPZ &&
           (!o->method || strcmp(o->method, "auto") == 0) && !selects && !adds && !steers;
}

/* Fills `pieces` if there are any, and returns how many it takes. */
static size_t cut(const batch *b, api_piece *pieces) {
    size_t piece_count = 0, room = b->by_lanes ? ENTRIES_IN_LANES : ENTRIES_IN_A_PIECE, step = b->by_lanes ? LANES : 1;
    for (size_t first = 0, end = 0; first < b->count; first = end, piece_count++) {
        if (b->npy.items.data)
            end = API_MIN(first + step * (1 + room / step / (size_t)b->npy.order / (size_t)b->npy.order), b->count);
        for (size_t entries = 0; !b->npy.items.data && end < b->count && entries < room; end++)
            entries += b->fields->matrices.items[end].bytes.size / 8 + 8;
        if (pieces)
            pieces[piece_count] = (api_piece){.first = first, .count = end - first};
    }
    return piece_count;
}

/* Lines are counted once for all pieces, or each fault would count them from the top. */
static void locate_pieces(api_call *call, batch *b) {
    api_place place = {0};
    for (size_t k = 0; !b->npy.items.data && k < b->piece_count; k++) {
        const api_source *first = &b->fields->matrices.items[b->pieces[k].first];
        if (first->document.data)
            b->pieces[k].place = place = api_locate(call, first->document, place, first->bytes.data);
    }
}

/* A method that does not exist is the request's fault, not that of each matrix. */
static void check_method(api_call *call, const eig_options *options) {
    eig_error error;
    eig_status status =
        eig_solve(call->arena, &(eig_problem){.a = &(eig_matrix){.order = 1, .values = &(double){1}}},
                  &(eig_options){.method = options->method, .variant = options->variant}, &(eig_result){0}, &error);
    api_check(call, status, &error);
}

static batch *plan(api_call *call, const api_fields *fields, api_format format) {
    batch outline = {.parent = call, .fields = fields, .format = format, .count = fields->matrices.count};
    api_point_at(call, "matrices");
    if (!fields->matrices.items)
        api_fail(call, API_INVALID_MATRIX,
                 "There are no matrices. Post {\"matrices\": [...]}, or a .npy of shape (k, n, n).");
    if (outline.count == 1 && !fields->matrices.items->document.data) {
        api_span bytes = fields->matrices.items->bytes = api_unpack(call, fields->matrices.items->bytes);
        outline.npy = api_is_npy(bytes) ? api_open_npy(call, bytes) : outline.npy;
        outline.count = outline.npy.items.data ? outline.npy.count : 1;
    }
    outline.by_lanes = suits_lanes(&outline.npy, fields, format);
    outline.piece_count = cut(&outline, NULL);
    batch *b = api_alloc_in(call, call->arena, sizeof *b + outline.piece_count * sizeof(api_piece), 1);
    memcpy(b, &outline, sizeof outline);
    cut(b, b->pieces);
    eig_arena_on_free(b, free_pieces);
    locate_pieces(call, b);
    b->request = *call->request;
    b->request.host = (api_host){.user = b, .budget = b->request.host.budget, .proceed = proceed, .explain = explain};
    return b;
}

static void write_results(api_buffer *out, const batch *b) {
    size_t size = 0;
    for (size_t k = 0; k < b->piece_count; k++)
        size += b->pieces[k].json.size;
    api_reserve(out, size);
    api_json_open(out, b->format, "result");
    api_json_raw(out, "results", "[");
    for (size_t k = 0; k < b->piece_count; k++) /* each result follows a comma */
        api_put_bytes(out, b->pieces[k].json.data + (k == 0), b->pieces[k].json.size - (k == 0));
    api_put(out, "]");
    api_json_close(out, b->format);
}

void api_solve_batch(api_call *call, const api_fields *fields, api_buffer *out, api_reply *reply) {
    const eig_help *help = &call->request->host.help;
    check_method(call, &fields->core);
    batch *b = plan(call, fields, reply->format);
    double start = api_now();
    if (help->spread)
        help->spread(help->user, run_piece, b, b->piece_count);
    for (size_t k = 0; !help->spread && k < b->piece_count; k++)
        run_piece(b, k);
    reply->solve_seconds = api_now() - start;
    for (size_t k = 0; k < b->piece_count; k++)
        if (b->pieces[k].call.problem.code != API_OK)
            api_raise(call, &b->pieces[k].call.problem);

    reply->converged = true;
    for (size_t k = 0; k < b->piece_count; k++)
        reply->converged = reply->converged && !memchr(b->pieces[k].converged, false, b->pieces[k].count);
    reply->order = b->npy.order;
    start = api_now();
    if (b->format == API_NPZ)
        api_write_stacks(out, b->pieces, b->piece_count);
    else
        write_results(out, b);
    reply->encode_seconds = api_now() - start;
}
