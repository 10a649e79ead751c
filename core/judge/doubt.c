#include "core/judge/doubt.h"

/* The size of the problem over the gap to the next eigenvalue is taken to be at most this. */
static const double PRESUMED_RESOLVENT = 1e3;

/* Vectors with a residual of this share of the envelope, or more, are no null vectors. */
static const double NEARLY_NULL = 1e-6;

/* What rounding the entries, and the errors of the vectors, can make of yᴴP(λ)x. */
static double slack_of(const eig_evidence *e, double precision) {
    double second = e->right > 0 ? e->right * fmin(1, PRESUMED_RESOLVENT * e->left / e->envelope.value) : 0;
    return precision * e->entrywise.value + second;
}

double eig_doubt_of(eig_run *run, const eig_examiner *examiner, eig_complex value, eig_array x, eig_array y,
                    double precision) {
    eig_evidence e = eig_examine(run, examiner, value, x, y);
    return (2 * eig_abs(e.value) + slack_of(&e, precision)) / fmax(eig_abs(e.slope), DBL_MIN);
}

bool eig_belongs_to_zero(eig_run *run, const eig_examiner *examiner, eig_array x, eig_array y, double precision) {
    eig_evidence e = eig_examine(run, examiner, 0, x, y);
    return e.right <= NEARLY_NULL * e.envelope.value && eig_abs(e.value) <= slack_of(&e, precision);
}
