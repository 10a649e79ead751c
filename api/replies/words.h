/* What every format of reply says in the same words. */
#ifndef API_WORDS_H
#define API_WORDS_H

#include "api/call.h"

/* The reader's warning, if there is one, and then the core's; NULL past the last. */
static inline const eig_warning *api_warning_at(const api_call *call, const eig_warning *warnings, int count,
                                                int index) {
    index -= call->skipped.code != NULL;
    return index < 0 ? &call->skipped : index < count ? &warnings[index] : NULL;
}

static inline const char *api_structure_name(eig_structure structure) {
    return structure == EIG_GENERAL ? "general" : structure == EIG_SYMMETRIC ? "symmetric" : "hermitian";
}

static inline const char *api_stop_name(eig_stop_reason reason) {
    static const char *const NAMES[] = {"converged", "max_iterations", "stagnated", "breakdown"};
    return NAMES[reason];
}

static inline bool api_selects(const eig_options *o) {
    return o->count > 0 || o->has_interval || o->has_indices || o->within > 0;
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
