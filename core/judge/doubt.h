/* Two questions about a single eigenvalue, which the evidence answers without its neighbours. `precision` is the
 * relative error of the entries. */
#ifndef EIG_DOUBT_H
#define EIG_DOUBT_H

#include "core/judge/evidence.h"

/* How far off the value may be, by its residuals and by the rounding of the entries. */
double eig_doubt_of(eig_run *run, const eig_examiner *examiner, eig_complex value, eig_array x, eig_array y,
                    double precision);

/* Whether x and y are null vectors of the constant term, as far as its entries can tell. */
bool eig_belongs_to_zero(eig_run *run, const eig_examiner *examiner, eig_array x, eig_array y, double precision);

#endif
