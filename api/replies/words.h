/* What every format of reply says in the same words. */
#ifndef API_WORDS_H
#define API_WORDS_H

#include "api/call.h"

/* The readers' warnings, and then the core's; NULL past the last. */
static inline const eig_warning *api_warning_at(const api_call *call, const eig_warning *warnings, int count,
                                                int index) {
    int own = call->found.remark_count;
    return index < own ? &call->found.remarks[index] : index - own < count ? &warnings[index - own] : NULL;
}

/* Such as "matrix: mat, variable K, order 48, 400 entries". */
static inline char *api_describe_input(api_call *call, const api_input *input) {
    return api_format_text(call, "%s: %s%s%s, order %d, %zu entries", input->pointer + 1, input->format,
                           input->variable ? ", variable " : "", input->variable ? input->variable : "", input->order,
                           input->entries);
}

static inline const char *api_structure_name(eig_structure structure) {
    return structure == EIG_GENERAL ? "general" : structure == EIG_SYMMETRIC ? "symmetric" : "hermitian";
}

static inline const char *api_stop_name(eig_stop_reason reason) {
    static const char *const NAMES[] = {"converged", "max_iterations", "stagnated", "breakdown"};
    return NAMES[reason];
}

static inline const char *api_form_name(eig_form form) {
    static const char *const NAMES[] = {"", "tridiagonal", "hessenberg", "frobenius", "schur", "jordan"};
    return NAMES[form];
}

static inline const char *api_motion_name(eig_motion motion) {
    static const char *const NAMES[] = {"oscillating", "rigid", "overdamped", "unstable"};
    return NAMES[motion];
}

static inline bool api_selects(const eig_options *o) {
    return o->count > 0 || o->has_interval || o->has_indices || o->within > 0 || o->has_frequencies;
}

static inline const char *api_completeness_name(eig_completeness completeness) {
    static const char *const NAMES[] = {"unknown", "searched", "proven"};
    return NAMES[completeness];
}

static inline const char *api_phase_name(eig_phase phase) {
    static const char *const NAMES[] = {"iterate", "rotate",      "sweep", "reduce",  "deflate",
                                        "bisect",  "coefficient", "roots", "restart", "window"};
    return NAMES[phase];
}

#endif
