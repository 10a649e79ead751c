/* Golub and Van Loan, Matrix Computations, §8.7. */
#include "core/reduce/pencil.h"

#include "core/linalg/scalar.h"
#include "core/linalg/triangular.h"

/* Inverting B may cost half of the digits, and no more. */
static const double LEAST_RCOND_TO_INVERT = 1e-8;

/* A factor that is graded beyond this could carry C out of the range that the methods expect. */
static const double STEEPEST_FACTOR = 1e-30;

/* A reduction that loses under two digits leaves values that can be judged without their vectors. */
static const double WELL_CONDITIONED = 1e-2;

/* The offsets τ of A + τB: the first, relative to the diagonals, leaves a factor with twelve digits to spare. */
static const double FIRST_OFFSET = 1e-4, LEAST_OFFSET_STEP = 100;
enum { MOST_OFFSETS = 8 };

static double norm_one(int n, const scalar *a) {
    return LAPACK(lange, '1', n, n, a, n, NULL);
}

/* Overwrites f with its Cholesky factor. Returns the reciprocal condition number of f scaled to a unit diagonal,
 * which is what the factor's accuracy depends on, or 0 if f is not safely definite. */
static double cholesky(eig_run *run, int n, scalar *f) {
    double *roots = EIG_NEW(run, double, n), least = INFINITY, largest = 0, rcond = 0;
    for (int i = 0; i < n; i++) {
        roots[i] = sqrt(fmax(real_part(AT(f, n, i, i)), 0));
        least = fmin(least, roots[i]);
        largest = fmax(largest, roots[i]);
    }
    if (!(least > STEEPEST_FACTOR * largest))
        return 0;
    double norm = 0;
    for (int j = 0; j < n; j++) {
        for (int i = 0; i < n; i++)
            AT(f, n, i, j) /= roots[i] * roots[j];
        norm = fmax(norm, eig_column_sum(&(eig_operand){.n = n, .is_complex = EIG_COMPLEX, .values = f}, j));
    }
    if (LAPACK(potrf, 'L', n, f, n) == 0)
        LAPACK(pocon, 'L', n, f, n, norm, &rcond, new_matrix(run, n, 3), eig_alloc(run, (size_t)n, sizeof(double)));
    for (int j = 0; j < n; j++)
        for (int i = j; i < n; i++)
            AT(f, n, i, j) *= roots[i];
    eig_tick(run, (double)n * n * n / 3, 0);
    return rcond > 4 * EIG_EPS ? rcond : 0;
}

static scalar *signed_copy(eig_run *run, const eig_operand *a, double sign) {
    eig_array x = eig_dense_copy(run, a, EIG_COMPLEX);
    for (int j = 0; sign < 0 && j < a->n; j++)
        eig_column_scale(x, j, -1);
    return x.values;
}

bool GENERIC(eig_is_definite)(eig_run *run, const eig_operand *a, double sign) {
    eig_plan_stretch(run, OPERATION * a->n * a->n * a->n / 3);
    size_t mark = eig_arena_mark(run->arena);
    bool definite = cholesky(run, a->n, signed_copy(run, a, sign)) > 0;
    eig_arena_release(run->arena, mark);
    return definite;
}

/* The nullity of a positive semidefinite matrix, by Cholesky with pivoting at a unit diagonal; or −1 for any other. */
static int nullity_of(eig_run *run, const eig_operand *b) {
    if (GENERIC(eig_is_definite)(run, b, 1))
        return 0;
    size_t mark = eig_arena_mark(run->arena);
    int n = b->n, rank = 0;
    scalar *f = signed_copy(run, b, 1);
    double *roots = EIG_NEW(run, double, 2 * (size_t)n), noise = 4 * (n + 16) * EIG_EPS;
    for (int i = 0; i < n; i++)
        roots[i] = real_part(AT(f, n, i, i)) > 0 ? sqrt(real_part(AT(f, n, i, i))) : sqrt(b->norm) + DBL_MIN;
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++)
            AT(f, n, i, j) = AT(f, n, i, j) / roots[i] / roots[j];
    scalar *lifted = eig_array_copy(run, view(f, n, n), false).values;
    for (int i = 0; i < n; i++)
        AT(lifted, n, i, i) += 4 * noise;
    bool semidefinite = LAPACK(potrf, 'L', n, lifted, n) == 0;
    if (semidefinite)
        LAPACK(pstrf, 'L', n, f, n, EIG_NEW(run, int, n), &rank, noise, roots);
    eig_arena_release(run->arena, mark);
    return semidefinite ? n - rank : -1;
}

/* C = L⁻¹ (sign · other) L⁻ᴴ, if sign · definite = LLᴴ. */
static bool congruence(eig_run *run, const eig_operand *definite, const eig_operand *other, double sign,
                       eig_standard_form *form) {
    int n = definite->n;
    scalar *l = signed_copy(run, definite, sign);
    double rcond = cholesky(run, n, l), least = INFINITY;
    if (rcond == 0) {
        eig_free(run, l);
        return false;
    }
    eig_array c = view(signed_copy(run, other, sign), n, n);
    GENERIC(eig_triangular_congruence)(run, view(l, n, n), c);
    for (int j = 0; j < n; j++)
        least = fmin(least, modulus(AT(l, n, j, j) * AT(l, n, j, j)));
    form->factor = view(l, n, n);
    form->c = eig_operand_of(c, true);
    form->well_conditioned = rcond * least * sqrt(n) > WELL_CONDITIONED * definite->norm;
    return true;
}

static bool by_a_with_offset(eig_run *run, const eig_operand *a, const eig_operand *b, double offset,
                             eig_standard_form *form) {
    eig_operand sum = eig_operand_sum(run, 1, a, offset, b);
    double sign = congruence(run, &sum, b, 1, form) ? 1 : congruence(run, &sum, b, -1, form) ? -1 : 0;
    eig_operand_free(run, &sum);
    if (sign == 0)
        return false;
    form->inversion = (eig_inversion){true, nullity_of(run, b), sign, offset};
    form->well_conditioned = false;
    return true;
}

/* The least |aᵢᵢ / bᵢᵢ| that is not zero, which is near the lowest modes however high the others are. */
static double least_ratio(const eig_operand *a, const eig_operand *b) {
    double least = INFINITY;
    for (int i = 0; i < a->n; i++) {
        double ratio = eig_abs(eig_diagonal_entry(a, i)) / eig_abs(eig_diagonal_entry(b, i));
        least = ratio > 0 ? fmin(least, ratio) : least;
    }
    return least;
}

/* A free structure's stiffness is singular, but a little of its mass makes it definite. The modes far below the offset
 * lose digits, so the offsets rise from a small one. */
static bool by_a(eig_run *run, const eig_operand *a, const eig_operand *b, eig_standard_form *form) {
    if (by_a_with_offset(run, a, b, 0, form))
        return true;
    if (b->norm == 0)
        return false;
    double largest = a->norm > 0 ? a->norm / b->norm : 1, first = FIRST_OFFSET * fmin(least_ratio(a, b), largest);
    double step = fmax(LEAST_OFFSET_STEP, pow(largest / first, 1.0 / MOST_OFFSETS));
    for (int k = 0; k < MOST_OFFSETS && first * pow(step, k) < largest; k++)
        if (by_a_with_offset(run, a, b, first * pow(step, k), form))
            return true;
    return by_a_with_offset(run, a, b, largest, form) || by_a_with_offset(run, a, b, -largest, form);
}

static bool by_inverse(eig_run *run, const eig_operand *a, const eig_operand *b, eig_standard_form *form) {
    int n = a->n, *pivots = EIG_NEW(run, int, n);
    scalar *lu = signed_copy(run, b, 1);
    double norm = norm_one(n, lu), rcond = 0;
    if (LAPACK(getrf, n, n, lu, n, pivots) == 0)
        LAPACK(gecon, '1', n, lu, n, norm, &rcond, new_matrix(run, n, 4),
               eig_alloc(run, 2 * (size_t)n, sizeof(double)));
    if (!(rcond >= LEAST_RCOND_TO_INVERT)) {
        eig_free(run, lu);
        return false;
    }
    scalar *c = signed_copy(run, a, 1);
    LAPACK(getrs, 'N', n, n, lu, n, pivots, c, n);
    form->factor = view(lu, n, n);
    form->pivots = pivots;
    form->c = eig_operand_of(view(c, n, n), false);
    return true;
}

bool GENERIC(eig_pencil_reduce)(eig_run *run, const eig_operand *a, const eig_operand *b, eig_pencil_route route,
                                eig_standard_form *form) {
    *form = (eig_standard_form){.route = route};
    eig_require_dense(run, a->n, a->n);
    eig_plan(run, 1.0 * a->n * a->n * a->n, 2.0 * a->n * a->n * sizeof(scalar));
    eig_plan_stretch(run, (route == EIG_BY_B ? 0.5 : 2) * OPERATION * a->n * a->n * a->n);
    if (route == EIG_BY_INVERSE)
        return by_inverse(run, a, b, form);
    if (!a->hermitian || !b->hermitian)
        return false;
    return route == EIG_BY_A ? by_a(run, a, b, form)
                             : congruence(run, b, a, 1, form) || congruence(run, b, a, -1, form);
}

void GENERIC(eig_pencil_back_solve)(eig_run *run, const eig_standard_form *form, bool left, eig_array y) {
    int n = y.rows;
    if (form->route != EIG_BY_INVERSE)
        GENERIC(eig_triangular_back_solve)(run, form->factor, y);
    else if (left)
        LAPACK(getrs, ADJOINT, n, y.columns, form->factor.values, n, form->pivots, y.values, n);
}
