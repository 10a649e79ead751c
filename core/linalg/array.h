/* Dense arrays whose type, real or complex, is known only at run time. */
#ifndef EIG_ARRAY_H
#define EIG_ARRAY_H

#include "core/run.h"

/* Declares both instances of a function from a file that includes scalar.h, and picks one. */
#define EIG_DECLARE_GENERIC(type, name, parameters) \
    type name##_real parameters;                    \
    type name##_complex parameters
#define EIG_PICK(is_complex, name) ((is_complex) ? name##_complex : name##_real)

eig_array eig_array_new(eig_run *run, int rows, int columns, bool is_complex);
eig_array eig_array_zeros(eig_run *run, int rows, int columns, bool is_complex);
eig_array eig_array_identity(eig_run *run, int n, bool is_complex);
/* A column of real numbers from eig_random, in either type. */
eig_array eig_array_random(eig_run *run, int rows, bool is_complex, uint64_t seed);
/* The copy is complex if `a` is or `make_complex` is set. */
eig_array eig_array_copy(eig_run *run, eig_array a, bool make_complex);
/* Frees a real `a` and returns a complex copy; a complex `a` is returned as it is. */
eig_array eig_array_promote(eig_run *run, eig_array a);
eig_array eig_array_adjoint(eig_run *run, eig_array a);
/* A new array of the given columns of `a`. */
eig_array eig_array_gather(eig_run *run, eig_array a, const int *columns, int count);
/* Makes a square array Hermitian, from its lower triangle. */
void eig_array_mirror(eig_array a);
void eig_array_ldexp(eig_array a, int exponent);
/* Y += factor · X, for arrays of one shape and type. */
void eig_array_add(eig_array y, double factor, eig_array x);
double eig_array_norm(eig_array a);
bool eig_array_is_finite(eig_array a);

/* A X or Aᴴ X, for any mixture of real and complex. */
eig_array eig_array_product(eig_run *run, eig_array a, bool adjoint, eig_array x);

/* A real linear map acts on a complex array through its real columns. eig_array_split lists them, leaving out
 * imaginary parts that are zero and columns that mirror the one before; eig_array_join reassembles the images. */
typedef struct {
    eig_array parts;
    int columns;
    int *real_part, *imaginary_part; /* columns of `parts`: 0 for none, j + 1 for column j, −(j + 1) for its negative */
} eig_split;

eig_split eig_array_split(eig_run *run, eig_array x);
/* Frees `image` and what `split` holds. */
eig_array eig_array_join(eig_run *run, const eig_split *split, eig_array image);

/* The 2-norm, safe from overflow and underflow. */
double eig_norm(size_t count, const double *x);

static inline size_t eig_array_doubles(eig_array a) {
    return (size_t)a.rows * (size_t)a.columns * (a.is_complex ? 2 : 1);
}

static inline eig_array eig_array_columns(eig_array a, int first, int count) {
    double *start = (double *)a.values + (size_t)first * (size_t)a.rows * (a.is_complex ? 2 : 1);
    return (eig_array){a.rows, count, a.is_complex, start};
}

static inline eig_complex eig_value_at(const void *values, bool is_complex, size_t k) {
    return is_complex ? ((const eig_complex *)values)[k] : ((const double *)values)[k];
}

static inline void eig_value_put(void *values, bool is_complex, size_t k, eig_complex z) {
    if (is_complex)
        ((eig_complex *)values)[k] = z;
    else
        ((double *)values)[k] = creal(z);
}

static inline eig_complex eig_get(eig_array a, int i, int j) {
    return eig_value_at(a.values, a.is_complex, (size_t)j * (size_t)a.rows + (size_t)i);
}

static inline void eig_set(eig_array a, int i, int j, eig_complex z) {
    eig_value_put(a.values, a.is_complex, (size_t)j * (size_t)a.rows + (size_t)i, z);
}

/* The index of a column's component of largest modulus; the first, among those that differ by rounding alone. */
int eig_largest_component(eig_array x);

/* The length of column j, its scaling by a factor (real for a real array), and xᵢᴴ yⱼ. */
double eig_column_norm(eig_array a, int j);
void eig_column_scale(eig_array a, int j, eig_complex factor);
eig_complex eig_column_dot(eig_array x, int i, eig_array y, int j);
/* Scales column j to unit length, unless it is zero or not finite. */
void eig_column_normalize(eig_array a, int j);
/* Column j of `to` ← column i of `from`, or its real part if `to` is real. */
void eig_copy_column(eig_array from, int i, eig_array to, int j);
/* Multiplies row i by 2^exponents[i], and then each column by the power of two that brings it near unit length. */
void eig_array_change_units(eig_array a, const int *exponents);

#endif
