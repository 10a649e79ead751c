/* One row for each eigenvalue, with its vector's components in the last columns (RFC 4180). */
#include "api/replies/replies.h"

/* A spreadsheet runs a cell that starts like a formula, quoted or not, so such a label gets an apostrophe first. */
static void put_heading(api_buffer *out, const char *prefix, int index, const char *suffix) {
    const char *label = out->call->found.labels ? out->call->found.labels[index] : NULL;
    if (!label) {
        api_printf(out, ",%s%d%s", *prefix ? "y" : "x", index, suffix);
        return;
    }
    api_put(out, ",\"");
    api_put(out, prefix);
    for (const char *c = label; *c; c++) {
        /* Opened with another separator, the text after one would start a cell of its own. */
        bool starts_cell = (c == label && !*prefix) || (c > label && api_is_one_of(c[-1], ",;\t\r\n"));
        if (starts_cell && (api_is_one_of(*c, "=+-@\"") || api_is_space(*c) || (unsigned char)*c == 0xEF))
            api_put(out, "'");
        api_put_bytes(out, *c == '"' ? "\"\"" : c, *c == '"' ? 2 : 1);
    }
    api_put(out, suffix);
    api_put(out, "\"");
}

/* Programs read the columns by their places, so a request that a release could answer gets no further one. Doubt shows
 * among its warnings. */
static bool shows_completeness(const eig_options *o) {
    return o->within > 0 || o->which > EIG_NEAREST || o->modal || o->has_frequencies || o->directions.values;
}

static void put_header(api_buffer *out, const api_solution *s, const eig_array *sides, const bool *is_complex) {
    api_put(out, "index,re,im");
    for (int k = 0; k < API_MEASURE_COUNT; k++)
        if (api_measure_of(s, 0, k).present)
            api_printf(out, ",%s", api_measure_of(s, 0, k).name);
    api_put(out, s->result->modes ? ",motion" : "");
    for (int k = 0; k < s->result->participation.rows; k++) {
        const char *name = api_direction_name(out->call, s, k);
        api_printf(out, ",participation_%s,effective_mass_%s", name, name);
    }
    api_put(out, shows_completeness(s->options) ? ",completeness,converged,warnings" : ",converged,warnings");
    for (int side = 0; side < 2; side++)
        for (int i = 0; sides[side].values && i < sides[side].rows; i++) {
            put_heading(out, side ? "left " : "", i, is_complex[side] ? "_re" : "");
            if (is_complex[side])
                put_heading(out, side ? "left " : "", i, "_im");
        }
    api_put(out, "\r\n");
}

static void put_cell(api_buffer *out, double value) {
    api_put(out, ",");
    api_put_double(out, value, isnan(value) ? "" : "inf");
}

static void put_mode(api_buffer *out, const eig_result *r, int j) {
    api_printf(out, ",%s", api_motion_name(r->modes[j].motion));
    for (size_t k = 0; k < (size_t)r->participation.rows; k++) {
        put_cell(out, creal(api_element(r->participation, k, (size_t)j)));
        put_cell(out, creal(api_element(r->effective_mass, k, (size_t)j)));
    }
}

void api_write_csv(api_buffer *out, const api_solution *s) {
    const eig_result *r = s->result;
    const eig_array sides[] = {r->vectors, r->left_vectors};
    const bool is_complex[] = {api_has_imaginary(sides[0], 0, sides[0].columns),
                               api_has_imaginary(sides[1], 0, sides[1].columns)};
    put_header(out, s, sides, is_complex);
    for (int j = 0; j < r->count; j++) {
        api_put_integer(out, j);
        put_cell(out, creal(r->eigenvalues[j].value));
        put_cell(out, cimag(r->eigenvalues[j].value));
        for (int k = 0; k < API_MEASURE_COUNT; k++)
            if (api_measure_of(s, j, k).present)
                put_cell(out, api_measure_of(s, j, k).value);
        if (r->modes)
            put_mode(out, r, j);
        if (shows_completeness(s->options))
            api_printf(out, ",%s", api_completeness_name(r->completeness));
        api_put(out, r->stop_reason == EIG_CONVERGED ? ",true," : ",false,");
        const eig_warning *warning;
        for (int k = 0; (warning = api_warning_at(out->call, r->warnings, r->warning_count, k)); k++)
            api_printf(out, "%s%s", k ? " " : "", warning->code);
        for (int side = 0; side < 2; side++)
            for (int i = 0; sides[side].values && i < sides[side].rows; i++) {
                eig_complex z =
                    j < sides[side].columns ? api_element(sides[side], (size_t)i, (size_t)j) : CMPLX(NAN, NAN);
                put_cell(out, creal(z));
                if (is_complex[side])
                    put_cell(out, cimag(z));
            }
        api_put(out, "\r\n");
        api_tick(out->call, 20 * (size_t)r->order);
    }
}
