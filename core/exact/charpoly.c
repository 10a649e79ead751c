/* The characteristic polynomial over the rationals, and what its factorization tells. */
#include "core/exact/exact.h"
#include "core/exact/rational.h"
#include "core/exact/roots.h"

#include <flint/fmpq_poly.h>
#include <flint/fmpz_mat.h>
#include <flint/fmpz_poly_factor.h>

/* It lives in the arena, so that a cancellation clears it too. */
typedef struct {
    fmpq_mat_t a, transpose;
    fmpz_mat_t m, power, product; /* A = M / denominator */
    fmpz_t denominator, factor;
    fmpz_poly_t integral;
    fmpq_poly_t monic;
    fmpz_poly_factor_t factors;
    fmpq_t coefficient;
} workspace;

static void clear_workspace(void *memory) {
    workspace *w = memory;
    fmpq_mat_clear(w->a);
    fmpq_mat_clear(w->transpose);
    fmpz_mat_clear(w->m);
    fmpz_mat_clear(w->power);
    fmpz_mat_clear(w->product);
    fmpz_clear(w->denominator);
    fmpz_clear(w->factor);
    fmpz_poly_clear(w->integral);
    fmpq_poly_clear(w->monic);
    fmpz_poly_factor_clear(w->factors);
    fmpq_clear(w->coefficient);
    flint_cleanup(); /* this thread's caches, which it would otherwise leak when it ends */
}

static workspace *new_workspace(eig_run *run, slong n) {
    workspace *w = EIG_NEW(run, workspace, 1);
    fmpq_mat_init(w->a, n, n);
    fmpq_mat_init(w->transpose, n, n);
    fmpz_mat_init(w->m, n, n);
    fmpz_mat_init(w->power, n, n);
    fmpz_mat_init(w->product, n, n);
    fmpz_init(w->denominator);
    fmpz_init(w->factor);
    fmpz_poly_init(w->integral);
    fmpq_poly_init(w->monic);
    fmpz_poly_factor_init(w->factors);
    fmpq_init(w->coefficient);
    eig_arena_on_free(w, clear_workspace);
    return w;
}

/* Sets M and its denominator, or returns false if they would be too large. */
static bool load(eig_run *run, const eig_task *task, workspace *w) {
    slong n = task->a->n, max_bits = EIG_EXACT_MAX_BITS / n;
    if (!eig_rational_matrix(run, task->source, max_bits, w->a))
        return false;
    if (task->a->hermitian) { /* perhaps only after symmetrizing */
        fmpq_mat_transpose(w->transpose, w->a);
        fmpq_mat_add(w->a, w->a, w->transpose);
        fmpz_set_ui(w->factor, 2);
        fmpq_mat_scalar_div_fmpz(w->a, w->a, w->factor);
    }
    fmpz_one(w->denominator);
    for (slong k = 0; k < n * n; k++) {
        fmpz_lcm(w->denominator, w->denominator, fmpq_mat_entry_den(w->a, k / n, k % n));
        if ((slong)fmpz_bits(w->denominator) > max_bits)
            return false;
    }
    fmpq_mat_get_fmpz_mat_matwise(w->m, w->denominator, w->a);
    return labs(fmpz_mat_max_bits(w->m)) <= max_bits;
}

/* The coefficients of w->monic, highest degree first, as text; and rounded, if `rounded` is present. */
static const char **describe(eig_run *run, workspace *w, eig_array rounded) {
    int degree = (int)fmpq_poly_degree(w->monic);
    const char **texts = EIG_NEW(run, const char *, degree + 1);
    for (int k = 0; k <= degree; k++) {
        fmpq_poly_get_coeff_fmpq(w->coefficient, w->monic, degree - k);
        texts[k] = eig_rational_text(run, w->coefficient);
        if (rounded.values)
            eig_set(rounded, k, 0, eig_rational_round(w->coefficient));
    }
    return texts;
}

/* The roots of an irreducible f share the null space of f(A) equally. Horner's rule gives a multiple of f(A). */
static int geometric_multiplicity(eig_run *run, workspace *w, const fmpz_poly_t f) {
    slong n = w->m->r, degree = fmpz_poly_degree(f);
    fmpz_mat_zero(w->power);
    fmpz_one(w->factor);
    for (slong k = degree; k >= 0; k--) {
        fmpz_mat_mul(w->product, w->power, w->m);
        fmpz_mat_swap(w->product, w->power);
        for (slong i = 0; i < n; i++)
            fmpz_addmul(fmpz_mat_entry(w->power, i, i), f->coeffs + k, w->factor);
        fmpz_mul(w->factor, w->factor, w->denominator);
        eig_tick(run, 100.0 * (double)(n * n * n), 0);
    }
    return (int)((n - fmpz_mat_rank(w->power)) / degree);
}

static void add_factor(eig_run *run, const eig_task *task, workspace *w, slong index, eig_pairs *pairs) {
    const fmpz_poly_struct *f = w->factors->p + index;
    int degree = (int)fmpz_poly_degree(f), multiplicity = (int)w->factors->exp[index];
    fmpq_poly_set_fmpz_poly(w->monic, f);
    fmpq_poly_make_monic(w->monic, w->monic);
    pairs->polynomial.factors[index] = (eig_factor){degree, multiplicity, describe(run, w, (eig_array){0})};

    eig_complex roots[EIG_EXACT_MAX_ORDER];
    if (degree == 1) {
        fmpq_poly_get_coeff_fmpq(w->coefficient, w->monic, 0);
        roots[0] = -eig_rational_round(w->coefficient);
    } else {
        eig_exact_roots(run, task, f, roots, pairs);
    }
    int geometric = multiplicity == 1 || task->a->hermitian ? multiplicity : geometric_multiplicity(run, w, f);
    for (int k = 0; k < degree * multiplicity; k++, pairs->count++) {
        pairs->values[pairs->count] = roots[k / multiplicity];
        pairs->multiplicity[pairs->count][0] = multiplicity;
        pairs->multiplicity[pairs->count][1] = geometric;
    }
}

static void expand(eig_run *run, const eig_task *task, workspace *w, eig_pairs *pairs) {
    int n = task->a->n;
    double words = 1 + (double)n * (double)labs(fmpz_mat_max_bits(w->m)) / 60;
    double flops = 10.0 * n * n * (n + 100) * words;
    eig_plan(run, flops, 64.0 * n * n * words);
    eig_plan_stretch(run, EIG_EXACT_SLOWNESS * flops);
    fmpz_mat_charpoly(w->integral, w->m);
    fmpq_poly_set_fmpz_poly(w->monic, w->integral);
    fmpz_set(fmpq_numref(w->coefficient), w->denominator);
    fmpq_poly_rescale(w->monic, w->monic, w->coefficient);
    fmpq_poly_make_monic(w->monic, w->monic);

    eig_polynomial *p = &pairs->polynomial;
    p->coefficients = eig_array_new(run, n + 1, 1, false);
    p->exact = describe(run, w, p->coefficients);
    if (!eig_array_is_finite(p->coefficients))
        return;
    for (int k = 1; k <= n; k++)
        eig_emit_coefficient(run, k, eig_get(p->coefficients, k, 0), (eig_array){0}, (eig_array){0});

    fmpq_poly_get_numerator(w->integral, w->monic);
    fmpz_poly_factor(w->factors, w->integral);
    p->factor_count = (int)w->factors->num;
    p->factors = EIG_NEW(run, eig_factor, p->factor_count);
    pairs->values = EIG_NEW(run, eig_complex, n);
    pairs->multiplicity = eig_alloc(run, (size_t)n, sizeof *pairs->multiplicity);
    for (slong i = 0; i < w->factors->num; i++)
        add_factor(run, task, w, i, pairs);
}

bool eig_exact_charpoly(eig_run *run, const eig_task *task, bool demanded, eig_pairs *pairs) {
    int n = task->a->n;
    workspace *w = n <= EIG_EXACT_MAX_ORDER ? new_workspace(run, n) : NULL;
    bool within_limits = w && load(run, task, w);
    if (within_limits)
        expand(run, task, w, pairs);
    else if (demanded)
        eig_fail(run, EIG_EXACT_LIMIT, "matrix",
                 "The variant exact is limited to order %d, and to rational entries of %d/order bits over a common "
                 "denominator. "
                 "Use the variant hessenberg, or auto with certify.",
                 EIG_EXACT_MAX_ORDER, EIG_EXACT_MAX_BITS);
    eig_free(run, w);
    return within_limits;
}
