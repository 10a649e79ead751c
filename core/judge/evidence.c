#include "core/judge/evidence.h"

#include "core/judge/residual.h"
#include "core/kernels/kernels.h"
#include "core/kernels/twofold.h"
#include "core/linalg/product.h"
#include "core/problem/matrix_function.h"

/* A complex number in twice the precision: the real and the imaginary part, each high + low. */
typedef struct {
    double high[2], low[2];
} twofold;

static eig_complex rounded(twofold z) {
    return CMPLX(z.high[0] + z.low[0], z.high[1] + z.low[1]);
}

/* Adds factor · (high + low) to one part of z. */
static void add_to(twofold *z, int part, double factor, double high, double low) {
    eig_twofold_add(&z->high[part], &z->low[part], factor, high);
    z->low[part] += factor * low;
}

/* One step of Horner's rule: z m + weight · term. The weight is a power of two or its negative. */
static twofold horner(twofold z, eig_complex m, double weight, twofold term) {
    twofold next = {{weight * term.high[0], weight * term.high[1]}, {weight * term.low[0], weight * term.low[1]}};
    for (int part = 0; part < 2; part++) {
        if (z.high[part] == 0 && z.low[part] == 0)
            continue;
        add_to(&next, part, creal(m), z.high[part], z.low[part]);
        add_to(&next, !part, part ? -cimag(m) : cimag(m), z.high[part], z.low[part]);
    }
    return next;
}

/* z + weight · term */
static twofold add_product(twofold z, eig_wide weight, twofold term) {
    eig_complex high = (eig_complex)weight, low = (eig_complex)(weight - high);
    return horner(term, high, 1, horner(term, low, 1, z));
}

/* Adds A times one part of x, real or imaginary, to sums that are laid out as a column of A is. */
static void accumulate(eig_run *run, const eig_operand *a, eig_array x, int part, eig_twofold_sums sums) {
    size_t width = a->is_complex ? 2 : 1;
    const double *entries = a->values;
    eig_accumulate_kernel *kernel = eig_kernels_of(run)->accumulate;
    for (int j = 0; j < a->n; j++) {
        double factor = part ? cimag(eig_get(x, j, 0)) : creal(eig_get(x, j, 0));
        size_t first = width * eig_column_begin(a, j), end = width * eig_column_begin(a, j + 1);
        if (factor == 0)
            continue;
        if (!eig_is_sparse(a)) {
            kernel((int)(end - first), entries + first, factor, sums);
            continue;
        }
        for (size_t k = first; k < end; k++) {
            size_t i = a->is_complex ? 2 * (size_t)a->row_index[k / 2] + k % 2 : (size_t)a->row_index[k];
            eig_twofold_add(&sums.high[i], &sums.low[i], entries[k], factor);
            sums.moduli[i] += fabs(entries[k] * factor);
        }
    }
    eig_tick(run, 10.0 * (double)(width * eig_stored(a)), 0);
}

/* image = A x and moduli = |A||x|, where the modulus of a complex number is the sum of its parts'. */
static void multiply(eig_run *run, const eig_operand *a, eig_array x, twofold *image, double *moduli) {
    size_t n = (size_t)a->n, width = a->is_complex ? 2 : 1;
    memset(image, 0, n * sizeof *image);
    memset(moduli, 0, n * sizeof *moduli);
    for (int part = 0; part <= x.is_complex; part++) {
        double *space = EIG_ZEROS(run, double, 3 * width * n);
        eig_twofold_sums sums = {space, space + width * n, space + 2 * width * n};
        accumulate(run, a, x, part, sums);
        for (size_t i = 0; i < n; i++)
            for (size_t own = 0, k = width * i; own < width; own++, k++) {
                add_to(&image[i], (int)own != part, own && part ? -1 : 1, sums.high[k], sums.low[k]);
                moduli[i] += sums.moduli[k];
            }
        eig_free(run, space);
    }
}

/* ‖sizes∘x‖, or ‖x / sizes‖. A size of zero belongs to a line of zeros. */
static double weighted_norm(eig_array x, const double *sizes, bool divided, double *work) {
    for (int i = 0; i < x.rows; i++) {
        double modulus = eig_abs(eig_get(x, i, 0));
        work[i] = !divided ? modulus * sizes[i] : sizes[i] > 0 ? modulus / sizes[i] : 0;
    }
    return eig_norm((size_t)x.rows, work);
}

/* The first term outweighs all others below the least tropical root of Σ sₖ zᵏ, and the last above the largest. In the
 * chordal metric that these two set, λ has the neighbourhood that is returned. */
static double natural_scale(int degree, const double *s, double modulus) {
    double least = INFINITY, largest = 0;
    for (int k = 1; k <= degree; k++) {
        least = fmin(least, pow(s[0] / s[k], 1.0 / k));
        largest = fmax(largest, pow(s[degree - k] / s[degree], 1.0 / k));
    }
    return fmax(fmax(modulus, isfinite(least) ? least : 0), largest > 0 ? modulus / largest * modulus : 0);
}

/* It has no eigenvalue at infinity, and no scale for λ. */
static eig_sizes sum_nonlinear_sizes(const eig_model *model, eig_complex value, const double *s) {
    eig_sizes sum = {.reversed = INFINITY};
    for (int k = 0; k < model->term_count; k++) {
        sum.value += (double)(eig_jet_of(model, k, value).size * s[k]);
        sum.slope += (double)(eig_slope_size(model, k, value, model->radius) * s[k]);
    }
    return sum;
}

static eig_sizes sum_sizes(const eig_model *pencil, eig_complex value, const double *s) {
    if (pencil->kind == EIG_NONLINEAR)
        return sum_nonlinear_sizes(pencil, value, s);
    int degree = pencil->degree;
    eig_point z = eig_point_at(value);
    eig_sizes sum = {.natural = natural_scale(degree, s, eig_abs(value))};
    for (int k = 0; k <= degree; k++) {
        sum.leading = eig_abs(eig_weight(pencil, z, k)) * s[k];
        sum.value += sum.leading;
        sum.slope += eig_abs(eig_slope_weight(pencil, z, k)) * s[k];
        sum.reversed += (degree - k) * sum.leading / eig_abs(value);
    }
    return sum;
}

/* Sets all that takes the products Cₖx, and returns P(λ)x. */
static eig_array apply_terms(eig_run *run, const eig_examiner *examiner, eig_complex value, eig_array x, eig_array y,
                             eig_evidence *e) {
    const eig_model *pencil = &examiner->pencil;
    bool is_polynomial = pencil->kind != EIG_NONLINEAR;
    int n = pencil->n, degree = pencil->term_count - 1;
    eig_point z = eig_point_at(value);
    twofold *sum = EIG_ZEROS(run, twofold, n), *image = EIG_NEW(run, twofold, n);
    double *moduli = EIG_NEW(run, double, n), *sizes = EIG_ZEROS(run, double, degree + 1);
    eig_array slope = eig_array_zeros(run, n, 1, true), residual = eig_array_new(run, n, 1, true);

    for (int power = degree; power >= 0; power--) {
        int k = z.reversed ? degree - power : power;
        double weight = ldexp(eig_term_sign(pencil, k), (power - degree) * z.exponent);
        eig_wide factor = is_polynomial ? 0 : eig_jet_of(pencil, k, value).value;
        eig_complex slope_weight = eig_slope_weight(pencil, z, k);
        multiply(run, &pencil->terms[k], x, image, moduli);
        for (int i = 0; i < n; i++) {
            sum[i] =
                is_polynomial ? horner(sum[i], z.significand, weight, image[i]) : add_product(sum[i], factor, image[i]);
            eig_set(slope, i, 0, eig_get(slope, i, 0) + slope_weight * rounded(image[i]));
            sizes[k] += eig_abs(eig_get(y, i, 0)) * moduli[i];
        }
    }
    for (int i = 0; i < n; i++)
        eig_set(residual, i, 0, rounded(sum[i]));

    e->value = eig_column_dot(y, 0, residual, 0);
    e->slope = eig_column_dot(y, 0, slope, 0);
    e->entrywise = sum_sizes(pencil, value, sizes);
    double size = ldexp(eig_problem_size(examiner->model, value), is_polynomial ? -degree * z.exponent : 0);
    e->strain = eig_array_norm(slope) / eig_array_norm(x) / size;
    return residual;
}

/* P(λ)ᴴy. It enters only to second order, so the working precision is enough. */
static eig_array left_residual(eig_run *run, const eig_model *pencil, eig_complex value, eig_array y) {
    eig_array sum = eig_array_zeros(run, pencil->n, 1, true);
    for (int k = 0; k < pencil->term_count; k++) {
        eig_complex weight = conj(eig_weight(pencil, eig_point_at(value), k));
        eig_array image = eig_apply(run, &pencil->terms[k], true, y);
        for (int i = 0; i < sum.rows; i++)
            eig_set(sum, i, 0, eig_get(sum, i, 0) + weight * eig_get(image, i, 0));
        eig_free(run, image.values);
    }
    return sum;
}

eig_examiner eig_examiner_new(eig_run *run, const eig_model *model) {
    eig_examiner examiner = {model, eig_as_pencil(run, model), NULL};
    examiner.envelopes = EIG_NEW(run, eig_envelope, examiner.pencil.term_count);
    for (int k = 0; k < examiner.pencil.term_count; k++)
        examiner.envelopes[k] = eig_envelope_of(run, &examiner.pencil.terms[k]);
    return examiner;
}

eig_evidence eig_examine(eig_run *run, const eig_examiner *examiner, eig_complex value, eig_array x, eig_array y) {
    size_t mark = eig_arena_mark(run->arena);
    const eig_model *pencil = &examiner->pencil;
    int n = pencil->n;
    eig_evidence e;
    eig_array r = apply_terms(run, examiner, value, x, y, &e);
    eig_array s = x.values == y.values ? r : left_residual(run, pencil, value, y);

    double *u = EIG_ZEROS(run, double, n), *v = EIG_ZEROS(run, double, n), *work = EIG_NEW(run, double, n);
    double *sizes = EIG_NEW(run, double, pencil->term_count);
    for (int k = 0; k < pencil->term_count; k++) {
        eig_envelope term = examiner->envelopes[k];
        double root = sqrt(pencil->kind == EIG_NONLINEAR ? (double)eig_jet_of(pencil, k, value).size
                                                         : eig_abs(eig_weight(pencil, eig_point_at(value), k)));
        sizes[k] = weighted_norm(y, term.rows, false, work) * weighted_norm(x, term.columns, false, work);
        for (int i = 0; i < n; i++) {
            u[i] = EIG_MAX(u[i], root * term.rows[i]);
            v[i] = EIG_MAX(v[i], root * term.columns[i]);
        }
    }
    e.envelope = sum_sizes(pencil, value, sizes);
    e.right = weighted_norm(y, u, false, work) * weighted_norm(r, u, true, work);
    e.left = weighted_norm(x, v, false, work) * weighted_norm(s, v, true, work);
    eig_arena_release(run->arena, mark);
    return e;
}
