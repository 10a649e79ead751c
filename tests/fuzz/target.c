/* A libFuzzer target for each parser, which is the function with the name of the program. A parser may refuse any
 * input; it must not crash, leak, hang, or hand on a matrix that cannot be read to its end. */
#include "api/formats/binary/npy.h"
#include "api/formats/encoding.h"
#include "api/formats/entries.h"
#include "api/formats/formats.h"
#include "api/formats/packing/packing.h"
#include "api/request/directions.h"
#include "api/request/forms.h"
#include "api/request/matrices.h"
#include "api/request/request.h"

#include <errno.h>
#include <libdeflate.h>

static void read_through(const eig_matrix *m) {
    for (api_cursor c = api_entries(m); api_next_entry(&c);)
        if (c.row < 0 || c.row >= m->order || c.column < 0 || c.column >= m->order)
            abort();
    for (const eig_literal *l = m->literals; l && l < m->literals + m->literal_count; l++)
        if (l->row < 0 || l->row >= m->order || l->column < 0 || l->column >= m->order || !*l->text)
            abort();
}

static void read_findings(const api_call *call) {
    volatile size_t sum = 0;
    for (int k = 0; k < call->found.label_count; k++)
        sum = sum + strlen(call->found.labels[k]);
    for (int k = 0; k < call->found.remark_count; k++)
        sum = sum + strlen(call->found.remarks[k].message);
}

static void finish(api_call *call, api_file file) {
    eig_matrix matrix = api_finish_item(call, file);
    read_through(&matrix);
    read_findings(call);
}

static api_wish wish_for(api_span input) {
    return (api_wish){api_span_of(input.size % 5 ? "" : "#1"), .option = "variable"};
}

/* A whole request: the envelope, its options and its matrices, which are matched with each other. */
static void request(api_call *call, api_span input) {
    api_fields fields = {0};
    (void)input;
    api_read_fields(call, &fields);
    api_read_vector(call, "start", fields.start);
    eig_problem problem = api_read_problem(call, &fields);
    api_read_directions(call, &fields, problem.a ? problem.a->order : 0);
    for (int k = 0; k < problem.nonlinear_terms; k++)
        read_through(&problem.nonlinear[k].matrix);
    if (problem.a)
        read_through(problem.a);
    if (problem.b)
        read_through(problem.b);
    read_findings(call);
}

static void any_file(api_call *call, api_span input) {
    finish(call, api_read_file(call, input, wish_for(input)));
}

static void npy(api_call *call, api_span input) {
    api_npy file = api_is_npy(input) ? api_open_npy(call, input) : (api_npy){0};
    if (file.count > 0)
        finish(call, api_npy_matrix(call, &file, file.count - 1));
}

/* No mutation gets past a zip's checksums, so the members come bare: each as "name\n" and its bytes, after a form feed.
 */
static api_members bare_members(api_call *call, api_span input) {
    api_members members = {.call = call, .noun = "member"};
    while (input.size > 0) {
        api_span data = api_split(&input, "\f"), name = api_split(&data, "\n");
        api_add_member(&members, (api_member){name, data, .size = data.size,
                                              .checksum = libdeflate_crc32(0, data.data, data.size)});
    }
    return members;
}

static void npz(api_call *call, api_span input) {
    api_members members = bare_members(call, input);
    if (api_is_npz(&members))
        finish(call, api_read_npz(&members, wish_for(input)));
}

static void xlsx(api_call *call, api_span input) {
    api_members members = bare_members(call, input);
    finish(call, api_read_xlsx(&members, wish_for(input)));
}

static void expression(api_call *call, api_span input) {
    eig_syntax_error error;
    (void)call;
    if (!eig_evaluate(input.data, input.size, &(eig_complex){0}, &error) && error.offset > input.size)
        abort();
}

static bool has_time(void *user, const eig_event *event) {
    (void)event;
    return --*(int *)user > 0;
}

/* Both methods on the zeros of a function, for some tenths of a second at most. */
static void function(api_call *call, api_span input) {
    const eig_term term = {{1, .values = &(double){1}}, api_copy(call, input)};
    for (int k = 0, events; k < 2; k++) {
        events = 300;
        eig_options options = {.method = k ? "direct" : "contour",
                               .within = k ? 0 : 3,
                               .count = k ? 2 : 0,
                               .error_bounds = true,
                               .monitor = has_time,
                               .monitor_user = &events};
        eig_solve(call->arena, &(eig_problem){.nonlinear = &term, .nonlinear_terms = 1}, &options, &(eig_result){0},
                  NULL);
    }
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

static const struct {
    const char *name;
    void (*read)(api_call *call, api_span input);
    api_text_test *is_text;
    api_text_reader *read_text;
} TARGETS[] = {{"request", .read = request},
               {"multipart", .read = multipart},
               {"expression", .read = expression},
               {"function", .read = function},
               {"npy", .read = npy},
               {"npz", .read = npz},
               {"xlsx", .read = xlsx},
               {"mat", .read = any_file},
               {"packed", .read = any_file},
               {"frame", .read = any_file},
               {"table", .read_text = api_read_delimited},
               {"list", .read_text = api_read_delimited},
               {"console", .read_text = api_read_console},
               {"literal", NULL, api_is_literal, api_read_literal},
               {"r", NULL, api_is_r, api_read_r},
               {"printout", NULL, api_is_printout, api_read_printout},
               {"latex", NULL, api_is_latex, api_read_latex},
               {"octave", NULL, api_is_octave, api_read_octave},
               {"matrix_market", NULL, api_is_matrix_market, api_read_matrix_market},
               {"harwell_boeing", NULL, api_is_harwell_boeing, api_read_harwell_boeing},
               {"op4", NULL, api_is_op4, api_read_op4},
               {"dmig", NULL, api_is_dmig, api_read_dmig}};

static void parse(api_call *call, void *unused) {
    (void)unused;
    size_t k = 0;
    while (strcmp(TARGETS[k].name, program_invocation_short_name) != 0)
        if (++k == API_COUNT(TARGETS))
            abort();
    if (TARGETS[k].read) {
        TARGETS[k].read(call, call->text);
        return;
    }
    api_span text = call->text = api_decode_text(call, call->text);
    if (!TARGETS[k].is_text || TARGETS[k].is_text(text))
        finish(call, TARGETS[k].read_text(call, text, wish_for(text)));
}

/* The options of reading follow from the input's size. Most often none is given. */
static api_reading reading_for(size_t size) {
    api_reading how = {.keep_literals = size % 2};
    how.layout = size % 7 <= API_EDGES ? (api_arrangement)(size % 7) : API_ANY_LAYOUT;
    how.mirror = (api_answer)(size % 3);
    how.graph = size % 11 <= API_NORMALIZED_LAPLACIAN ? (api_graph)(size % 11) : API_NO_GRAPH;
    return how;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const api_limits LIMITS = {.max_body = 1 << 20, .max_order = 100, .max_sparse_order = 10000};
    api_request asked = {.body = {(const char *)data, size}, .limits = &LIMITS};
    atomic_size_t unpacked = 0;
    api_call call = {.request = &asked,
                     .unpacked = &unpacked,
                     .arena = eig_arena_create(NULL),
                     .how = reading_for(size),
                     .text = asked.body};
    char problem[API_PROBLEM_SIZE];
    if (!api_try(&call, parse, NULL) && api_problem_json(&call.problem, false, problem) < 100)
        abort();
    eig_arena_destroy(call.arena);
    return 0;
}
