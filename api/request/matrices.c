#include "api/request/matrices.h"

#include "api/formats/entries.h"
#include "api/formats/formats.h"
#include "api/formats/packing/unpack.h"
#include "api/formats/stages/stages.h"
#include "api/request/terms.h"
#include "api/utf8.h"

static api_file read_source(api_call *call, api_source source, api_wish wish) {
    if (!source.bytes.data)
        api_fail(call, API_INVALID_MATRIX, "There is no matrix. Give one, as in {\"matrix\": [[2, 1], [1, 3]]}.");
    call->text = source.document.data ? source.document : call->text;
    api_json json = api_json_over(call, source.bytes);
    api_file file = source.document.data ? api_read_json_matrix(&json, wish) : api_read_file(call, source.bytes, wish);
    if (wish.name.size > 0 && !file.variable) {
        api_point_at(call, wish.option);
        api_fail(call, API_INVALID_OPTION, "This file holds one matrix without a name, so %s has nothing to pick.",
                 wish.option);
    }
    return file;
}

static void finish(api_call *call, api_file *file, api_input *input, bool is_graph) {
    api_settle_triangles(call, file);
    char *variable = file->variable ? api_copy(call, api_span_of(file->variable)) : NULL;
    if (variable)
        api_make_printable(variable);
    *input = (api_input){api_copy(call, api_span_of(call->pointer)), file->format, variable, file->matrix.order,
                         api_stored(&file->matrix)};
    if (is_graph && call->how.graph)
        api_make_laplacian(call, file);
}

eig_matrix api_finish_item(api_call *call, api_file file) {
    call->found.inputs = API_NEW(call, api_input, 1);
    finish(call, &file, call->found.inputs, true);
    call->found.input_count = 1;
    call->found.labels = file.labels;
    call->found.label_count = file.labels ? file.matrix.order : 0;
    return file.matrix;
}

eig_matrix api_read_item(api_call *call, const api_fields *fields, api_source source) {
    api_wish wish = {api_span_of(fields->variable), .option = "variable"};
    return api_finish_item(call, read_source(call, source, wish));
}

typedef struct {
    api_file *files;
    api_input *inputs;
    size_t count;
} collection;

static void collect(api_call *call, collection *c, api_source source, api_wish wish, bool is_graph) {
    c->files[c->count] = read_source(call, source, wish);
    finish(call, &c->files[c->count], &c->inputs[c->count], is_graph);
    c->count++;
}

/* Without a file of its own, B is a variable of A's, which is then unpacked once for both. */
static void collect_pencil(api_call *call, collection *c, const api_fields *fields) {
    api_source a = fields->matrix, b = fields->b;
    api_span b_name = api_span_of(fields->b_variable);
    bool shared = !b.bytes.data && b_name.size > 0;
    api_point_at(call, "matrix");
    if (shared && a.bytes.data && !a.document.data)
        a.bytes = api_unpack(call, a.bytes);
    if (a.bytes.data || !fields->polynomial.items)
        collect(call, c, a, (api_wish){api_span_of(fields->variable), shared ? b_name : api_span_of(""), "variable", 0},
                true);
    api_point_at(call, "b");
    if (b.bytes.data || shared)
        collect(call, c, shared ? a : b, (api_wish){b_name, .option = "b_variable"}, false);
}

/* `variable` lists a name for each file; or, with one file, for each coefficient. */
static size_t count_terms(const api_fields *fields) {
    size_t names = 1;
    for (const char *at = fields->variable; *at; at++)
        names += *at == ',';
    return fields->polynomial.count == 1 ? names : fields->polynomial.count;
}

static void collect_terms(api_call *call, collection *c, const api_fields *fields) {
    api_span names = api_span_of(fields->variable);
    api_source source = {0};
    api_point_at(call, "graph");
    if (call->how.graph)
        api_fail(call, API_INVALID_OPTION, "graph takes the Laplacian of matrix, and does not go with a polynomial.");
    for (size_t k = 0; k < count_terms(fields); k++) {
        api_point_at(call, "matrix_polynomial");
        api_descend_index(call, k);
        source = k < fields->polynomial.count ? fields->polynomial.items[k] : source;
        source.bytes = source.document.data ? source.bytes : api_unpack(call, source.bytes);
        collect(call, c, source, (api_wish){api_trim(api_split(&names, ",")), .option = "variable"}, false);
    }
}

static void match(api_call *call, const collection *c) {
    call->found.labels = c->count ? api_match_files(call, c->files, c->inputs, c->count) : NULL;
    call->found.label_count = call->found.labels ? c->files->matrix.order : 0;
    call->found.inputs = c->inputs;
    call->found.input_count = c->count;
}

static eig_matrix identity(api_call *call, int order) {
    int *places = API_NEW(call, int, (size_t)order + 1);
    double *ones = API_NEW(call, double, (size_t)order + 1);
    for (int i = 0; i <= order; i++) {
        places[i] = i;
        ones[i] = 1;
    }
    return (eig_matrix){order, EIG_SPARSE, .values = ones, .column_start = places, .row_index = places};
}

static eig_problem read_nonlinear(api_call *call, const api_fields *fields) {
    size_t count = fields->nonlinear.count;
    const api_term *located = api_locate_terms(call, fields);
    api_point_at(call, call->how.graph ? "graph" : "nonlinear");
    if (fields->matrix.bytes.data || fields->b.bytes.data || *fields->b_variable || fields->polynomial.items ||
        call->how.graph)
        api_fail(call, API_INVALID_OPTION,
                 "nonlinear takes the place of matrix, b and matrix_polynomial, and of graph.");
    collection c = {API_NEW(call, api_file, count), API_NEW(call, api_input, count), 0};
    api_span names = api_span_of(fields->variable);
    for (size_t k = 0; k < count; k++) {
        api_wish wish = {api_trim(api_split(&names, ",")), .option = "variable"};
        api_point_at_term(call, k, "matrix");
        if (located[k].matrix.bytes.data)
            collect(call, &c, located[k].matrix, wish, false);
    }
    match(call, &c);
    eig_term *terms = API_NEW(call, eig_term, count + 1);
    eig_matrix unit = identity(call, c.count ? c.files->matrix.order : 1);
    for (size_t k = 0, read = 0; k < count; k++)
        terms[k] = (eig_term){located[k].matrix.bytes.data ? c.files[read++].matrix : unit, located[k].function};
    return (eig_problem){.nonlinear = terms, .nonlinear_terms = (int)count};
}

eig_problem api_read_problem(api_call *call, const api_fields *fields) {
    if (fields->nonlinear.items || fields->functions.count > 0)
        return read_nonlinear(call, fields);
    size_t terms = count_terms(fields);
    collection c = {API_NEW(call, api_file, terms + 2), API_NEW(call, api_input, terms + 2), 0};
    collect_pencil(call, &c, fields);
    size_t first_term = c.count;
    if (fields->polynomial.items)
        collect_terms(call, &c, fields);
    match(call, &c);

    eig_matrix *matrices = API_NEW(call, eig_matrix, c.count + 1);
    eig_problem problem = {.polynomial = fields->polynomial.items ? matrices + first_term : NULL,
                           .polynomial_terms = (int)API_MIN(terms, INT32_MAX)};
    for (size_t k = 0; k < c.count; k++) {
        matrices[k] = c.files[k].matrix;
        if (k < first_term)
            *(strcmp(c.inputs[k].pointer, "/b") == 0 ? &problem.b : &problem.a) = &matrices[k];
    }
    return problem;
}
