/* The JSON replies of /v1/eigen, /v1/analyze and /v1/reduce. */
#include "api/replies/json.h"
#include "api/replies/replies.h"

static size_t room_for(eig_array a) {
    return (size_t)a.columns * api_json_column_room(a);
}

static void put_mode(api_buffer *out, const eig_result *r, int j) {
    size_t count = (size_t)r->participation.rows, first = (size_t)j * count;
    api_json_word(out, "motion", api_motion_name(r->modes[j].motion));
    if (count == 0)
        return;
    api_json_numbers(out, "participation", (const double *)r->participation.values + first, count, 1);
    api_json_numbers(out, "effective_mass", (const double *)r->effective_mass.values + first, count, 1);
}

static void put_eigenvalues(api_buffer *out, const api_solution *s) {
    api_json_raw(out, "eigenvalues", "[");
    for (int j = 0; j < s->result->count; j++) {
        eig_complex value = s->result->eigenvalues[j].value;
        api_json_raw(out, NULL, "{");
        api_json_number(out, "re", creal(value));
        api_json_number(out, "im", isfinite(creal(value)) ? cimag(value) : NAN);
        if (!isfinite(creal(value)))
            api_json_bool(out, "infinite", true);
        for (int k = 0; k < API_MEASURE_COUNT; k++) {
            api_measure measure = api_measure_of(s, j, k);
            if (measure.present && (k > 0 || j < s->result->vectors.columns))
                api_json_number(out, measure.name, measure.value);
        }
        if (s->result->modes)
            put_mode(out, s->result, j);
        api_put(out, "}");
    }
    api_put(out, "]");
}

static void put_vectors(api_buffer *out, const char *name, eig_array vectors) {
    if (vectors.values)
        api_json_columns(out, name, vectors);
}

static void put_polynomial(api_buffer *out, const eig_polynomial *p) {
    api_json_raw(out, "characteristic_polynomial", "{");
    api_json_column(out, p->coefficients, 0);
    if (p->exact) {
        api_json_words(out, "exact", p->exact, p->coefficients.rows);
        api_json_raw(out, "factors", "[");
        for (const eig_factor *f = p->factors; f < p->factors + p->factor_count; f++) {
            api_json_raw(out, NULL, "{");
            api_json_words(out, "coefficients", f->coefficients, f->degree + 1);
            api_json_integer(out, "multiplicity", f->multiplicity);
            api_put(out, "}");
        }
        api_put(out, "]");
    }
    api_put(out, "}");
}

/* What the request said in words that a client would have to parse. */
static void put_request(api_buffer *out, const api_solution *s) {
    if (s->axes && *s->axes) {
        api_json_raw(out, "directions", "[");
        for (int k = 0; s->axes[k]; k++)
            api_json_word(out, NULL, api_direction_name(out->call, s, k));
        api_put(out, "]");
    }
    if (strcmp(s->result->method, "contour") == 0) {
        api_json_raw(out, "disc", "{");
        api_json_scalar(out, "center", s->options->shift);
        api_json_number(out, "radius", s->options->within);
        api_put(out, "}");
    }
}

void api_write_json(api_buffer *out, const api_solution *s) {
    const eig_result *r = s->result;
    /* All at once, so that a large reply is never copied; pages that are not written to cost nothing. */
    api_reserve(out,
                room_for(r->vectors) + room_for(r->left_vectors) + 250 * ((size_t)r->count + api_trace_kept(s->trace)));
    api_json_word(out, "method", r->method);
    api_json_word(out, "variant", r->variant);
    api_json_word(out, "algorithm", r->algorithm);
    api_json_integer(out, "order", r->order);
    api_json_word(out, "structure", api_structure_name(r->structure));
    api_json_bool(out, "converged", r->stop_reason == EIG_CONVERGED);
    api_json_word(out, "stop_reason", api_stop_name(r->stop_reason));
    api_json_integer(out, "iterations", r->iterations);
    api_json_word(out, "completeness", api_completeness_name(r->completeness));
    put_request(out, s);
    put_eigenvalues(out, s);
    put_vectors(out, "eigenvectors", r->vectors);
    put_vectors(out, "left_eigenvectors", r->left_vectors);
    if (r->polynomial.coefficients.values)
        put_polynomial(out, &r->polynomial);
    if (r->exact)
        api_json_exact(out, r->exact);
    api_json_remarks(out, r->warnings, r->warning_count);
    if (r->traced)
        api_json_trace(out, s->trace);
}

static void put_discs(api_buffer *out, const char *name, const eig_analysis *a, const eig_discs *discs) {
    api_json_raw(out, name, "{\"discs\":[");
    for (int i = 0; i < a->order; i++) {
        api_json_raw(out, NULL, "{");
        api_json_scalar(out, "center", a->centers[i]);
        api_json_number(out, "radius", discs->radii[i]);
        api_put(out, "}");
        api_tick(out->call, 64);
    }
    api_put(out, "],\"clusters\":[");
    for (int c = 0; c < discs->cluster_count; c++) {
        api_json_raw(out, NULL, "{\"discs\":[");
        for (int k = discs->cluster_start[c]; k < discs->cluster_start[c + 1]; k++)
            api_json_integer(out, NULL, discs->members[k]);
        api_put(out, "]");
        api_json_integer(out, "count", discs->cluster_start[c + 1] - discs->cluster_start[c]);
        api_put(out, "}");
    }
    api_put(out, "]}");
}

static void put_sturm(api_buffer *out, const eig_analysis *a, int point_count) {
    api_json_raw(out, "sturm", "[");
    for (const eig_sturm_row *row = a->sturm; row < a->sturm + point_count; row++) {
        api_json_raw(out, NULL, "{");
        api_json_number(out, "point", row->point);
        api_json_integer(out, "count", row->count);
        if (row->sequence)
            api_json_numbers(out, "sequence", row->sequence, (size_t)a->order + 1, 1);
        api_put(out, "}");
    }
    api_put(out, "]");
}

void api_write_analysis(api_buffer *out, const eig_analysis *a, int point_count) {
    api_json_integer(out, "order", a->order);
    api_json_word(out, "structure", api_structure_name(a->structure));
    api_json_raw(out, "properties", "{");
    api_json_bool(out, "normal", a->normal);
    api_json_bool(out, "unitary", a->unitary);
    api_json_bool(out, "triangular", a->triangular);
    api_json_bool(out, "hessenberg", a->hessenberg);
    api_json_raw(out, "definite", a->definite == EIG_UNKNOWN ? "null" : a->definite == EIG_YES ? "true" : "false");
    api_put(out, "},\"bandwidth\":{");
    api_json_integer(out, "lower", a->lower_bandwidth);
    api_json_integer(out, "upper", a->upper_bandwidth);
    api_put(out, "},\"norms\":{");
    api_json_number(out, "one", a->norm_one);
    api_json_number(out, "infinity", a->norm_infinity);
    api_json_number(out, "frobenius", a->norm_frobenius);
    api_json_number(out, "max", a->norm_max);
    api_put(out, "}");
    api_json_scalar(out, "matrix_trace", a->trace);
    api_json_number(out, "spectral_radius_bound", a->spectral_radius_bound);
    api_json_raw(out, "gershgorin", "{");
    put_discs(out, "rows", a, &a->rows);
    put_discs(out, "columns", a, &a->columns);
    api_put(out, "}");
    if (a->sturm)
        put_sturm(out, a, point_count);
    if (a->matrix.values)
        api_json_matrix(out, "matrix", a->matrix);
    api_json_remarks(out, a->warnings, a->warning_count);
}

void api_write_reduced(api_buffer *out, const eig_reduced *r, eig_form form, const api_trace *trace) {
    api_reserve(out, room_for(r->matrix) + room_for(r->transform));
    api_json_word(out, "form", api_form_name(form));
    api_json_integer(out, "order", r->matrix.rows);
    api_json_word(out, "structure", api_structure_name(r->structure));
    api_json_bool(out, "converged", r->stop_reason == EIG_CONVERGED);
    api_json_number(out, "residual", r->residual);
    api_json_matrix(out, "matrix", r->matrix);
    api_json_matrix(out, "transform", r->transform);
    if (r->exact)
        api_json_exact(out, r->exact);
    api_json_remarks(out, r->warnings, r->warning_count);
    if (trace)
        api_json_trace(out, trace);
}
