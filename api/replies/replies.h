/* The writers of an eigensystem, one file each. */
#ifndef API_REPLIES_H
#define API_REPLIES_H

#include "api/replies/trace.h"
#include "api/replies/words.h"

/* A result with what the reply adds to it. What the readers found is in out->call. */
typedef struct {
    const eig_result *result;
    const eig_options *options;
    const api_trace *trace;
    const char *axes; /* a letter for each direction, if they have names */
} api_solution;

static inline const char *api_direction_name(api_call *call, const api_solution *s, int k) {
    return s->axes && *s->axes ? api_format_text(call, "%c", s->axes[k]) : api_format_text(call, "%d", k);
}

/* The members of the JSON object, without its braces. */
void api_write_json(api_buffer *out, const api_solution *solution);
void api_write_readable(api_buffer *out, api_format format, const api_solution *solution);
void api_write_csv(api_buffer *out, const api_solution *solution);
void api_write_npz(api_buffer *out, const api_solution *solution);

/* Likewise the members of the other routes' objects. */
void api_write_analysis(api_buffer *out, const eig_analysis *analysis, int point_count);
void api_write_reduced(api_buffer *out, const eig_reduced *reduced, eig_form form, const api_trace *trace);

/* The same two for a reader. */
void api_write_readable_analysis(api_buffer *out, const eig_analysis *analysis, int point_count);
void api_write_readable_reduced(api_buffer *out, api_format format, const eig_reduced *reduced, eig_form form,
                                const api_trace *trace);

/* The optional measures of an eigenvalue, in the order in which every format lists them. */
enum { API_FIRST_OF_A_MODE = 6, API_MEASURE_COUNT = 12 };

typedef struct {
    const char *name, *plural;
    bool present; /* in this reply */
    double value; /* NaN if there is none */
} api_measure;

static inline api_measure api_measure_of_mode(const eig_result *r, int index, int which) {
    static const eig_mode NONE = {0};
    const eig_mode *m = index < r->count ? &r->modes[index] : &NONE;
    const api_measure measures[] = {{"frequency", "frequencies", true, m->frequency},
                                    {"angular_frequency", "angular_frequencies", true, m->angular_frequency},
                                    {"period", "periods", true, m->period},
                                    {"damping_ratio", "damping_ratios", r->is_damped, m->damping_ratio},
                                    {"damped_frequency", "damped_frequencies", r->is_damped, m->damped_frequency},
                                    {"growth_rate", "growth_rates", true, m->growth_rate}};
    return measures[which - API_FIRST_OF_A_MODE];
}

static inline api_measure api_measure_of(const api_solution *s, int index, int which) {
    static const eig_eigenvalue NONE = {0};
    if (which >= API_FIRST_OF_A_MODE)
        return s->result->modes ? api_measure_of_mode(s->result, index, which) : (api_measure){0};
    const eig_eigenvalue *e = index < s->result->count ? &s->result->eigenvalues[index] : &NONE;
    bool exact = s->result->polynomial.exact != NULL;
    const api_measure measures[API_FIRST_OF_A_MODE] = {
        {"residual", "residuals", s->result->vectors.values != NULL, e->residual},
        {"condition", "conditions", s->options->error_bounds, e->condition},
        {"error_bound", "error_bounds", s->options->error_bounds, e->error_bound},
        {"radius", "radii", s->options->certify, e->radius},
        {"multiplicity", "multiplicities", exact, e->multiplicity},
        {"geometric_multiplicity", "geometric_multiplicities", exact, e->geometric_multiplicity}};
    return measures[which];
}

#endif
