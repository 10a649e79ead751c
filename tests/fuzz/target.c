/* A libFuzzer target for each parser, chosen when it is compiled: -DTARGET=table, and so on. A parser may refuse any
 * input; it must not crash, leak, hang, or hand on a matrix that cannot be read to its end. */
#include "api/formats/encoding.h"
#include "api/formats/formats.h"
#include "api/request/forms.h"
#include "api/request/request.h"

static void read_through(eig_matrix m) {
    size_t stored = m.layout == EIG_SPARSE ? (size_t)m.column_start[m.order] : (size_t)m.order * (size_t)m.order;
    volatile double sum = 0;
    for (size_t k = 0; k < stored * (m.is_complex ? 2 : 1); k++)
        sum = sum + ((const double *)m.values)[k];
    for (size_t k = 0; m.layout == EIG_SPARSE && k < stored; k++)
        if (m.row_index[k] < 0 || m.row_index[k] >= m.order)
            abort();
}

/* A whole request: the envelope, its options and its matrices. */
static void json(api_call *call, api_span input) {
    api_fields fields = {0};
    (void)input;
    api_read_fields(call, &fields);
    api_read_vector(call, "start", fields.start);
    read_through(api_read_matrix(call, fields.matrix));
}

static void table(api_call *call, api_span input) {
    call->text = api_decode_text(call, input);
    read_through(api_read_table(call, call->text));
}

static void literal(api_call *call, api_span input) {
    if (api_is_literal(input))
        read_through(api_read_literal(call, input));
}

static void matrix_market(api_call *call, api_span input) {
    if (api_is_matrix_market(input))
        read_through(api_read_matrix_market(call, input));
}

static void npy(api_call *call, api_span input) {
    api_npy file = api_is_npy(input) ? api_open_npy(call, input) : (api_npy){0};
    if (file.count > 0)
        read_through(api_npy_matrix(call, &file, file.count - 1));
}

static void take_part(api_call *call, void *user, api_span name, api_span value) {
    (void)user;
    api_copy(call, name);
    api_copy(call, value);
}

static void multipart(api_call *call, api_span input) {
    api_span type = api_split(&input, "\n");
    api_read_multipart(call, type, input, take_part, NULL);
}

static void parse(api_call *call, void *unused) {
    (void)unused, (void)json, (void)table, (void)literal, (void)matrix_market, (void)npy, (void)multipart;
    TARGET(call, call->text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const api_limits LIMITS = {.max_body = 1 << 20, .max_order = 100, .max_sparse_order = 10000};
    api_request request = {.body = {(const char *)data, size}, .limits = &LIMITS};
    atomic_size_t unpacked = 0;
    api_call call = {.request = &request,
                     .unpacked = &unpacked,
                     .arena = eig_arena_create(NULL),
                     .keep_literals = size % 2,
                     .text = request.body};
    char problem[API_PROBLEM_SIZE];
    if (!api_try(&call, parse, NULL) && api_problem_json(&call.problem, false, problem) < 100)
        abort();
    eig_arena_destroy(call.arena);
    return 0;
}
