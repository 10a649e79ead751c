/* Numbers that are built from rationals by square roots, and polynomials with such coefficients.
 *
 * They lie in a tower of fields, each the one below with one more square root. An element is a + b√δ with a and b from
 * below, and so in the end 2^level rational polynomials, on which FLINT does the arithmetic. Bit k of a part's index
 * says whether it is multiplied by the root of level k + 1. An element of a field is, as it stands, one of all above.
 */
#ifndef EIG_SURD_H
#define EIG_SURD_H

#include "core/run.h"

#include <flint/fmpq.h>
#include <flint/fmpq_poly.h>
#include <flint/fmpz.h>

/* All zero bytes are the number 0. Parts past the size are zero, and the last one is not. */
typedef struct {
    slong size;
    fmpq_poly_struct *parts;
} eig_surd;

enum { EIG_MOST_LEVELS = 6 };

typedef struct eig_field {
    eig_run *run;
    const struct eig_field *below; /* NULL for the rationals */
    int level;
    const eig_surd *radicand; /* δ, which is no square below */
    bool turned;              /* the root is i√(−δ), so that none is taken near the cut */
} eig_field;

static inline slong eig_field_degree(const eig_field *f) {
    return (slong)1 << f->level;
}

/* The field whose root is bit k. */
static inline const eig_field *eig_field_at(const eig_field *f, int k) {
    while (f->level > k + 1)
        f = f->below;
    return f;
}

/* So many zeros, which live in the arena and so are cleared on a failure too. */
eig_surd *eig_surds_new(eig_run *run, size_t count);
void eig_surds_free(eig_run *run, eig_surd *surds);

static inline bool eig_surd_is_zero(const eig_surd *x) {
    return x->size == 0;
}

static inline void eig_surd_swap(eig_surd *x, eig_surd *y) {
    eig_surd kept = *x;
    *x = *y;
    *y = kept;
}

/* As a polynomial; −1 for zero. */
slong eig_surd_degree(const eig_surd *x);
/* Of its largest numerator or denominator. */
slong eig_surd_bits(const eig_surd *x);
bool eig_surd_equal(const eig_surd *x, const eig_surd *y);

/* Each sets its first surd, which may be one of the operands. */
void eig_surd_set(eig_surd *out, const eig_surd *x);
void eig_surd_set_part(eig_surd *out, slong index, const fmpq_poly_t part); /* and the others to zero */
void eig_surd_set_fraction(eig_surd *out, const fmpq_t value);
void eig_surd_set_term(eig_surd *out, slong coefficient, slong power, slong index);
void eig_surd_coefficient(eig_surd *out, const eig_surd *x, slong power);
void eig_surd_add(eig_surd *out, const eig_surd *x, const eig_surd *y);
void eig_surd_subtract(eig_surd *out, const eig_surd *x, const eig_surd *y);
void eig_surd_scale(eig_surd *out, const eig_surd *x, slong numerator, slong denominator);
void eig_surd_raise(eig_surd *out, const eig_surd *x, slong power); /* times t^power, without negative powers */
void eig_surd_multiply(const eig_field *f, eig_surd *out, const eig_surd *x, const eig_surd *y);
/* out += x y, where `out` is neither. */
void eig_surd_add_product(const eig_field *f, eig_surd *out, const eig_surd *x, const eig_surd *y);

/* a and b of a + b√δ, and a² − b²δ; all lie in the field below. */
void eig_surd_halves(const eig_field *f, eig_surd *a, eig_surd *b, const eig_surd *x);
void eig_surd_norm(const eig_field *f, eig_surd *out, const eig_surd *x);
/* The complex conjugate of each coefficient, where every radicand is real. */
void eig_surd_conjugate(const eig_field *f, eig_surd *out, const eig_surd *x);

#endif
