/* An eigensystem for numpy.load: eigenvectors in columns, and real arrays wherever all entries are real. */
#include "api/replies/archive.h"
#include "api/replies/replies.h"

#include <stdio.h>

static void put_array(api_archive *archive, const char *name, eig_array a, int dimensions) {
    if (!a.values)
        return;
    bool as_complex = api_has_imaginary(a, 0, a.columns);
    api_archive_begin(
        archive, name,
        (api_layout){as_complex ? "c16" : "f8", dimensions, {(size_t)a.rows, (size_t)a.columns}, dimensions == 2});
    api_archive_numbers(archive, as_complex, a.values, a.is_complex, (size_t)a.rows * (size_t)a.columns);
    api_archive_end(archive);
}

static void put_eigenvalues(api_archive *archive, const api_solution *s) {
    const eig_result *r = s->result;
    eig_complex *column = API_NEW(archive->out->call, eig_complex, r->count);
    for (int j = 0; j < r->count; j++)
        column[j] = r->eigenvalues[j].value;
    put_array(archive, "eigenvalues", (eig_array){r->count, 1, true, column}, 1);
    for (int k = 0; k < API_MEASURE_COUNT; k++) {
        int count = k == 0 ? r->vectors.columns : r->count;
        for (int j = 0; j < count; j++)
            column[j] = api_measure_of(s, j, k).value;
        if (api_measure_of(s, 0, k).present)
            put_array(archive, api_measure_of(s, 0, k).plural, (eig_array){count, 1, true, column}, 1);
    }
}

/* With a row for each mode, as JSON has it. */
static void put_by_modes(api_archive *archive, const char *name, eig_array a) {
    if (!a.values)
        return;
    api_archive_begin(archive, name, (api_layout){"f8", 2, {(size_t)a.columns, (size_t)a.rows}, false});
    api_archive_numbers(archive, false, a.values, false, (size_t)a.rows * (size_t)a.columns);
    api_archive_end(archive);
}

static void put_modes(api_archive *archive, const eig_result *r) {
    const char **motions = API_NEW(archive->out->call, const char *, r->count);
    for (int j = 0; j < r->count; j++)
        motions[j] = api_motion_name(r->modes[j].motion);
    api_archive_texts(archive, "motions", motions, r->count);
    put_by_modes(archive, "participation", r->participation);
    put_by_modes(archive, "effective_mass", r->effective_mass);
}

static void put_warnings(api_archive *archive, const eig_result *r) {
    api_call *call = archive->out->call;
    const char **texts = API_NEW(call, const char *, r->warning_count + API_MOST_REMARKS);
    const eig_warning *warning;
    int count = 0;
    for (; (warning = api_warning_at(call, r->warnings, r->warning_count, count)); count++) {
        size_t size = strlen(warning->code) + strlen(warning->message) + 3;
        char *text = API_NEW(call, char, size);
        snprintf(text, size, "%s: %s", warning->code, warning->message);
        texts[count] = text;
    }
    api_archive_texts(archive, "warnings", texts, count);
}

static void put_inputs(api_archive *archive) {
    api_call *call = archive->out->call;
    const char **texts = API_NEW(call, const char *, call->found.input_count);
    for (size_t k = 0; k < call->found.input_count; k++)
        texts[k] = api_describe_input(call, &call->found.inputs[k]);
    api_archive_texts(archive, "input", texts, (long)call->found.input_count);
}

/* What every step has: enough for a convergence chart. */
static void put_trace(api_archive *archive, const api_trace *trace) {
    size_t count = api_trace_kept(trace);
    const char **phases = API_NEW(trace->call, const char *, count);
    double *errors = API_NEW(trace->call, double, count);
    api_archive_begin(archive, "trace_iterations", (api_layout){"i8", 1, {count}, false});
    for (size_t k = 0; k < count; k++) {
        const eig_step *step = api_trace_step(trace, k);
        api_put_bytes(archive->out, &(int64_t){step->iteration}, sizeof(int64_t));
        phases[k] = api_phase_name(step->phase);
        errors[k] = step->fields & EIG_HAS_ERROR ? step->error : NAN;
    }
    api_archive_end(archive);
    api_archive_texts(archive, "trace_phases", phases, (long)count);
    put_array(archive, "trace_errors", (eig_array){(int)count, 1, false, errors}, 1);
}

static size_t room_for(eig_array a) {
    return (size_t)a.rows * (size_t)a.columns * (a.is_complex ? sizeof(eig_complex) : sizeof(double));
}

void api_write_npz(api_buffer *out, const api_solution *s) {
    const eig_result *r = s->result;
    api_archive archive = {.out = out};
    api_reserve(out, room_for(r->vectors) + room_for(r->left_vectors) +
                         64 * ((size_t)r->count + api_trace_kept(s->trace)) +
                         256 * (size_t)out->call->found.label_count + 16384);
    put_eigenvalues(&archive, s);
    if (r->modes)
        put_modes(&archive, r);
    put_array(&archive, "eigenvectors", r->vectors, 2);
    put_array(&archive, "left_eigenvectors", r->left_vectors, 2);
    put_array(&archive, "characteristic_polynomial", r->polynomial.coefficients, 1);
    api_archive_begin(&archive, "converged", (api_layout){.type = "b1"});
    api_put_bytes(out, &(char){r->stop_reason == EIG_CONVERGED}, 1);
    api_archive_end(&archive);
    api_archive_texts(&archive, "algorithm", &r->algorithm, -1);
    api_archive_texts(&archive, "completeness", &(const char *){api_completeness_name(r->completeness)}, -1);
    put_warnings(&archive, r);
    put_inputs(&archive);
    if (out->call->found.labels)
        api_archive_texts(&archive, "labels", out->call->found.labels, out->call->found.label_count);
    if (r->traced)
        put_trace(&archive, s->trace);
    api_archive_finish(&archive);
}
