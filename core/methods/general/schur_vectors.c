/* Eigenvectors of a Schur form by back substitution, n²/3 operations each on average; and from the right and the left
 * one, the eigenvalue's condition number ‖x‖‖y‖/|yᴴx|. */
#include "core/linalg/scalar.h"
#include "core/methods/general/schur.h"

#define T(i, j) AT(s->t, s->n, i, j)

/* A real matrix keeps the imaginary part of a vector apart, so that its columns are used in real arithmetic. */
typedef struct {
    int n;
    const scalar *t;
    double noise; /* the rounding errors that T carries */
    scalar *x;
    double *imaginary; /* used only if `parted` */
    bool parted;
    eig_complex value;
    double largest; /* component so far */
} substitution;

static eig_complex component(const substitution *s, int i) {
    return s->parted ? CMPLX(real_part(s->x[i]), s->imaginary[i]) : s->x[i];
}

/* Sets component j, and removes its column's share from the first `rows` equations. */
static void settle(substitution *s, int j, eig_complex z, int rows) {
    s->x[j] = to_scalar(z);
    s->largest = EIG_MAX(s->largest, eig_abs(z));
    axpy(rows, -s->x[j], &T(0, j), s->x);
    if (s->parted) {
        s->imaginary[j] = cimag(z);
        cblas_daxpy(rows, -cimag(z), (const double *)&T(0, j), 1, s->imaginary, 1);
    }
}

/* A repeated eigenvalue makes a divisor vanish. If the dividend is mere noise too, the eigenvalue is not defective
 * and the component is free: zero keeps the vectors independent. */
static eig_complex quotient(const substitution *s, eig_complex dividend, eig_complex divisor) {
    double size = eig_abs(divisor), least = EIG_EPS * fmax(eig_abs(s->value), s->noise) + 1e-200;
    if (eig_abs(dividend) <= s->noise * s->largest && eig_abs(dividend) >= size * s->largest)
        return 0;
    if (size < least)
        return dividend / least;
    return cimag(divisor) == 0 ? dividend / creal(divisor) : dividend / divisor;
}

/* The rows j and j + 1 of a 2 × 2 block, by elimination with complete pivoting. */
static void solve_block(substitution *s, int j) {
    eig_complex m[2][2] = {{T(j, j) - s->value, T(j, j + 1)}, {T(j + 1, j), T(j + 1, j + 1) - s->value}}, z[2];
    int p = 0, q = 0;
    for (int k = 1; k < 4; k++)
        if (eig_abs(m[k / 2][k % 2]) > eig_abs(m[p][q])) {
            p = k / 2;
            q = k % 2;
        }
    eig_complex multiplier = m[!p][q] / m[p][q], pivot_side = component(s, j + p);
    z[!q] = quotient(s, component(s, j + !p) - multiplier * pivot_side, m[!p][!q] - multiplier * m[p][!q]);
    z[q] = quotient(s, pivot_side - m[p][!q] * z[!q], m[p][q]);
    settle(s, j, z[0], j);
    settle(s, j + 1, z[1], j);
}

static void rescale(substitution *s, double factor) {
    scale(s->n, factor, s->x);
    if (s->parted)
        cblas_dscal(s->n, factor, s->imaginary, 1);
    s->largest *= factor;
}

/* The unit eigenvector for the eigenvalue at position k: of a conjugate pair, the one with the sign of `side`. */
static void substitute(substitution *s, int k, double side) {
    memset(s->x, 0, (size_t)s->n * sizeof *s->x);
    memset(s->imaginary, 0, (size_t)s->n * sizeof *s->imaginary);
    s->largest = 0;
    k -= k > 0 && T(k, k - 1) != 0;
    s->parted = k + 1 < s->n && T(k + 1, k) != 0;
    s->value = T(k, k);
    if (s->parted) {
        double above = sqrt(modulus(T(k, k + 1))), below = sqrt(modulus(T(k + 1, k))), larger = fmax(above, below);
        s->value += I * copysign(above * below, side);
        settle(s, k, copysign(above / larger, real_part(T(k, k + 1))), k);
        settle(s, k + 1, I * copysign(below / larger, side), k);
    } else {
        settle(s, k, 1, k);
    }
    for (int j = k - 1; j >= 0; j--) {
        if (j > 0 && T(j, j - 1) != 0)
            solve_block(s, --j);
        else
            settle(s, j, quotient(s, component(s, j), T(j, j) - s->value), j);
        if (s->largest > 1e30)
            rescale(s, 1 / s->largest);
    }
    rescale(s, 1 / hypot(norm2(s->n, s->x), s->parted ? eig_norm((size_t)s->n, s->imaginary) : 0));
}

static substitution prepare(eig_run *run, int n, const scalar *t, double norm) {
    return (substitution){n, t, 4 * EIG_EPS * norm, new_matrix(run, n, 1), EIG_NEW(run, double, n), .parted = false};
}

/* Tᴴ with rows and columns reversed is a Schur form again, whose right vectors are T's left ones, reversed. */
static scalar *flipped(eig_run *run, int n, const scalar *t) {
    scalar *f = new_matrix(run, n, n);
    for (int j = 0; j < n; j++)
        for (int i = 0; i <= EIG_MIN(j + 1, n - 1); i++)
            AT(f, n, i, j) = conjugate(AT(t, n, n - 1 - j, n - 1 - i));
    return f;
}

void GENERIC(eig_schur_vectors)(eig_run *run, const eig_task *task, eig_array t, const int *positions,
                                eig_pairs *pairs) {
    int n = t.rows, wanted = eig_vectors_wanted(task, pairs);
    bool is_complex = EIG_COMPLEX;
    for (int j = 0; j < wanted; j++)
        is_complex = is_complex || cimag(pairs->values[j]) != 0;
    pairs->conditions = EIG_NEW(run, double, pairs->count);
    if (task->vectors)
        pairs->right = eig_array_new(run, n, wanted, is_complex);
    if (task->vectors && task->left)
        pairs->left = eig_array_new(run, n, wanted, is_complex);

    size_t mark = eig_arena_mark(run->arena);
    double norm = eig_array_norm(t);
    substitution right = prepare(run, n, t.values, norm), left = prepare(run, n, flipped(run, n, t.values), norm);
    for (int j = 0; j < pairs->count; j++) {
        int k = positions[j];
        bool mirrored = j > 0 && right.parted && abs(k - positions[j - 1]) == 1 &&
                        AT(right.t, n, EIG_MAX(k, positions[j - 1]), EIG_MIN(k, positions[j - 1])) != 0;
        if (!mirrored) {
            substitute(&right, k, cimag(pairs->values[j]));
            substitute(&left, n - 1 - k, -cimag(pairs->values[j]));
        }
        eig_complex overlap = 0;
        for (int i = EIG_MAX(k - 1, 0); i <= EIG_MIN(k + 1, n - 1); i++)
            overlap += conj(component(&left, n - 1 - i)) * component(&right, i);
        pairs->conditions[j] = 1 / eig_abs(overlap);
        for (int i = 0; j < wanted && i < n; i++) {
            eig_complex x = component(&right, i), y = component(&left, n - 1 - i);
            eig_set(pairs->right, i, j, mirrored ? conj(x) : x);
            if (task->left)
                eig_set(pairs->left, i, j, mirrored ? conj(y) : y);
        }
        eig_tick(run, (double)n * n, 0);
    }
    eig_arena_release(run->arena, mark);
}
