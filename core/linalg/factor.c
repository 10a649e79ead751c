/* Picks the factorization, and measures what it is good for.
 *
 * A sparse Hermitian matrix is first factored without pivoting. That is stable if it is definite, and otherwise mostly
 * good enough: a probe tells. It is quicker than pivoting, and with the small fronts of a plane or a slender model so
 * are its solves, several times over. */
#include "core/linalg/factor.h"

#include "core/linalg/factor/backend.h"
#include "core/linalg/product.h"

/* The backward error of a stable solve. Factors that leave more get a step of iterative refinement, which doubles the
 * cost. Where a solve takes a hundredth of a second, half of what the iterations stop at will do. */
static const double STABLE_SOLVE = 32 * EIG_EPS, ADEQUATE_SOLVE = 5e-13, DEAR_SOLVE = EIG_PETTY_COST / 10;

/* The factors F have the inertia of M if I − F⁻¹M is a contraction, since no matrix between the two is then singular.
 * Two steps of the power method estimate its norm, and this leaves room for their error. */
static const double CLEAR_CONTRACTION = 0.01;

void eig_factors_free(eig_run *run, eig_factors *f) {
    for (int k = 0; f && k < EIG_FACTOR_PIECES; k++)
        eig_free(run, f->pieces[k]);
    eig_free(run, f);
}

int eig_factors_negatives(const eig_factors *f) {
    return f->negatives;
}

double eig_factors_cost(const eig_factors *f) {
    return f->refined ? 2 * f->cost + eig_product_cost(&f->m) : f->cost;
}

double eig_factors_error(const eig_factors *f) {
    return fmax(EIG_EPS, fmin(f->error, ADEQUATE_SOLVE));
}

/* A real factor takes the real and the imaginary parts as columns of their own. */
static void substitute(eig_run *run, eig_factors *f, bool adjoint, eig_array x) {
    eig_tick(run, f->cost * x.columns / EIG_DENSE_ENTRY_COST, 0);
    if (x.is_complex == f->m.is_complex) {
        f->solve(run, f, adjoint, x);
        return;
    }
    size_t count = eig_array_doubles(x) / 2;
    eig_array parts = eig_array_new(run, x.rows, 2 * x.columns, false);
    eig_complex *whole = x.values;
    double *re = parts.values, *im = re + count;
    for (size_t k = 0; k < count; k++) {
        re[k] = creal(whole[k]);
        im[k] = cimag(whole[k]);
    }
    f->solve(run, f, adjoint, parts);
    for (size_t k = 0; k < count; k++)
        whole[k] = CMPLX(re[k], im[k]);
    eig_free(run, parts.values);
}

/* B ← B − M X */
static void subtract_image(eig_run *run, const eig_factors *f, bool adjoint, eig_array x, eig_array b) {
    eig_array image = eig_apply(run, &f->m, adjoint, x);
    eig_array_add(b, -1, image);
    eig_free(run, image.values);
}

void eig_factors_solve(eig_run *run, eig_factors *f, bool adjoint, eig_array x) {
    if (!f->refined) {
        substitute(run, f, adjoint, x);
        return;
    }
    eig_array misfit = eig_array_copy(run, x, false);
    substitute(run, f, adjoint, x);
    subtract_image(run, f, adjoint, x, misfit);
    substitute(run, f, adjoint, misfit);
    eig_array_add(x, 1, misfit);
    eig_free(run, misfit.values);
}

/* ‖ |M| |x| ‖, nearly: rounding errors add up as if they were independent. */
static double size_of_image(const eig_operand *m, eig_array x) {
    double square = 0, unit = eig_array_norm(x);
    for (int j = 0; j < m->n; j++) {
        double component = eig_abs(eig_get(x, j, 0)) / unit;
        for (size_t k = eig_column_begin(m, j); k < eig_column_begin(m, j + 1); k++)
            square += pow(eig_modulus(m, k) * component, 2);
    }
    return sqrt(square) * unit;
}

static bool solves_stably(eig_run *run, eig_factors *f) {
    size_t mark = eig_arena_mark(run->arena);
    eig_array b = eig_array_random(run, f->m.n, f->m.is_complex, 1), x = eig_array_copy(run, b, false);
    eig_factors_solve(run, f, false, x);
    subtract_image(run, f, false, x, b);
    f->error = eig_array_norm(b) / size_of_image(&f->m, x);
    eig_arena_release(run->arena, mark);
    return f->error <= (f->cost > DEAR_SOLVE ? ADEQUATE_SOLVE : STABLE_SOLVE);
}

/* Turns refinement on if it helps, and returns whether solves are then stable. */
static bool make_stable(eig_run *run, eig_factors *f) {
    if (solves_stably(run, f))
        return true;
    f->refined = true;
    f->refined = solves_stably(run, f);
    return f->refined;
}

static bool has_true_inertia(eig_run *run, eig_factors *f) {
    size_t mark = eig_arena_mark(run->arena);
    eig_array error = eig_array_random(run, f->m.n, f->m.is_complex, 1);
    for (int step = 0; step < 2; step++) {
        eig_column_normalize(error, 0);
        eig_array recovered = eig_apply(run, &f->m, false, error);
        substitute(run, f, false, recovered);
        eig_array_add(error, -1, recovered);
    }
    bool contracts = eig_array_norm(error) <= CLEAR_CONTRACTION;
    eig_arena_release(run->arena, mark);
    return contracts;
}

static bool suits(eig_run *run, eig_factors *f, eig_purpose purpose) {
    if (f->negatives == 0)
        return true;
    if (purpose != EIG_FOR_INERTIA && !make_stable(run, f))
        return false;
    if (purpose == EIG_FOR_SOLVES)
        f->negatives = -1;
    return purpose == EIG_FOR_SOLVES || has_true_inertia(run, f);
}

static bool has_positive_diagonal(const eig_operand *m) {
    for (int j = 0; j < m->n; j++)
        if (!(creal(eig_diagonal_entry(m, j)) > 0))
            return false;
    return true;
}

static eig_factors *factor_hermitian(eig_run *run, const eig_elimination *e, const eig_operand *m,
                                     eig_purpose purpose) {
    eig_factors *f = EIG_PICK(m->is_complex, eig_factor_supernodal)(run, e, m, purpose == EIG_IF_DEFINITE);
    if (purpose == EIG_IF_DEFINITE || (f && suits(run, f, purpose)))
        return f;
    eig_factors_free(run, f);
    bool outgrown;
    f = eig_factor_pivoted(run, e, m, purpose != EIG_FOR_INERTIA, &outgrown);
    if (outgrown && purpose == EIG_FOR_SOLVES)
        f = eig_factor_unsymmetric(run, &(eig_elimination){0}, m, INFINITY);
    if (f && purpose != EIG_FOR_INERTIA)
        make_stable(run, f);
    return f;
}

eig_factors *eig_factorize(eig_run *run, eig_elimination *e, const eig_operand *m, eig_purpose purpose, double most) {
    if (purpose == EIG_IF_DEFINITE && !(m->hermitian && has_positive_diagonal(m)))
        return NULL;
    if (!eig_is_sparse(m))
        return !eig_can_afford(run, e, most)
                   ? NULL
                   : EIG_PICK(m->is_complex, eig_factor_dense)(run, m, purpose == EIG_IF_DEFINITE);
    if (m->hermitian) {
        eig_order_for_elimination(run, e, m, most);
        return eig_can_afford(run, e, most) ? factor_hermitian(run, e, m, purpose) : NULL;
    }
    eig_factors *f = eig_factor_unsymmetric(run, e, m, most);
    if (f)
        make_stable(run, f);
    return f;
}

bool eig_is_positive_definite(eig_run *run, const eig_operand *m) {
    size_t mark = eig_arena_mark(run->arena);
    bool definite = eig_factorize(run, &(eig_elimination){0}, m, EIG_IF_DEFINITE, INFINITY) != NULL;
    eig_arena_release(run->arena, mark);
    return definite;
}
