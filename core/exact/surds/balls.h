/* Surds as complex balls. */
#ifndef EIG_BALLS_H
#define EIG_BALLS_H

#include "core/exact/arb.h"
#include "core/exact/surds/surd.h"

/* So many zeros, in the arena. */
acb_ptr eig_balls_new(eig_run *run, slong count);
void eig_balls_free(eig_run *run, acb_ptr balls);

/* The values of `count` surds, with `variable` for that of a polynomial; it may be NULL for constants. A part that is
 * zero in each term is exactly zero. */
void eig_surd_values(const eig_field *f, acb_ptr out, const eig_surd *x, slong count, const acb_t variable,
                     slong precision);

/* A constant's value as a double, where only its direction matters. It is not zero unless the constant is. */
eig_complex eig_surd_direction(const eig_field *f, const eig_surd *x);

/* Whether each part is known to the last digit of a double, unless it is far below that of 1 and may be zero. */
bool eig_balls_are_known(acb_srcptr x, int count);
/* The nearest doubles. A part whose ball holds zero is zero. */
eig_complex eig_ball_round(const acb_t z);
/* The same for a constant in each row of `out`. */
void eig_round_constants(const eig_field *f, const eig_surd *x, eig_array out);

#endif
