/* Five ways to the coefficients (Faddeev and Faddeeva, Computational Methods of Linear Algebra, ch. 4). Leverrier's
 * and Faddeev's cost 2n⁴ operations, the others a few n³. */
#include "core/linalg/scalar.h"
#include "core/methods/charpoly/charpoly.h"
#include "core/methods/iteration/vectors.h"
#include "core/reduce/frobenius.h"
#include "core/reduce/hessenberg.h"

typedef struct {
    eig_run *run;
    int n, exponent;
    scalar *a, *c;
} expansion;

static const eig_array NOTHING = {0};

/* Shows c[k] with a vector or a matrix that, like it, grows with the k-th power of the scale. */
static void emit(const expansion *x, int k, eig_array shown) {
    bool copied = x->run->trace == EIG_TRACE_FULL && shown.values;
    if (copied) {
        shown = eig_array_copy(x->run, shown, false);
        eig_array_ldexp(shown, k * x->exponent);
    }
    bool is_matrix = shown.columns == x->n && shown.rows == x->n;
    eig_emit_coefficient(x->run, k, eig_ldexp(x->c[k], k * x->exponent), is_matrix ? NOTHING : shown,
                         is_matrix ? shown : NOTHING);
    if (copied)
        eig_free(x->run, shown.values);
}

static scalar trace_of(int n, const scalar *a) {
    scalar sum = 0;
    for (int i = 0; i < n; i++)
        sum += AT(a, n, i, i);
    return sum;
}

/* c ← c · factor, both monic. */
static void multiply_polynomials(scalar *c, int degree, const scalar *factor, int factor_degree) {
    for (int k = degree + factor_degree; k > 0; k--)
        for (int j = EIG_MAX(1, k - degree); j <= EIG_MIN(k, factor_degree); j++)
            c[k] += factor[j] * c[k - j];
}

/* Leverrier finds cₖ from Newton's identities on the traces of A, A², ... Faddeev folds those sums into the powers:
 * Bₖ = A Bₖ₋₁ + cₖI, with cₖ = −tr(A Bₖ₋₁)/k. */
static void by_traces(const expansion *x, bool faddeev) {
    int n = x->n;
    eig_array power = eig_array_identity(x->run, n, EIG_COMPLEX);
    scalar *traces = new_matrix(x->run, n + 1, 1);
    for (int k = 1; k <= n && eig_is_finite(x->c[k - 1]); k++) {
        eig_array next = eig_array_product(x->run, view(x->a, n, n), false, power);
        eig_free(x->run, power.values);
        power = next;
        scalar sum = traces[k] = trace_of(n, power.values);
        for (int j = 1; !faddeev && j < k; j++)
            sum += x->c[j] * traces[k - j];
        x->c[k] = -sum / k;
        for (int i = 0; faddeev && i < n; i++)
            AT((scalar *)power.values, n, i, i) += x->c[k];
        emit(x, k, power);
        eig_tick(x->run, 0, 0.8 * k / n);
    }
}

/* Krylov's vectors y, Ay, A²y, ... after Gaussian elimination. Reduced vector j is 1 at pivots[j] and 0 at the earlier
 * pivots; modulo the earlier blocks it is polynomials[j] of A, lowest degree first, times its block's start. */
typedef struct {
    scalar *reduced, *polynomials;
    int *pivots;
    int count, block;
} krylov_basis;

/* Eliminates Aᵈy against the basis. If nothing is left, `polynomial` is the factor that annihilates y. */
static bool krylov_extend(int n, krylov_basis *b, const scalar *y, scalar *polynomial) {
    int degree = b->count - b->block;
    scalar *r = &AT(b->reduced, n, 0, b->count);
    copy(n, y, r);
    for (int k = 0; k <= degree; k++)
        polynomial[k] = k == degree;
    for (int j = 0; j < b->count; j++) {
        scalar multiplier = r[b->pivots[j]];
        axpy(n, -multiplier, &AT(b->reduced, n, 0, j), r);
        r[b->pivots[j]] = 0;
        if (j >= b->block)
            axpy(j - b->block + 1, -multiplier, &AT(b->polynomials, n, 0, j), polynomial);
    }
    int pivot = largest_component(n, r);
    if (b->count == n || (degree > 0 && !(modulus(r[pivot]) > 8.0 * n * EIG_EPS * norm2(n, y))))
        return false;
    copy(degree + 1, polynomial, &AT(b->polynomials, n, 0, b->count));
    divide(degree + 1, r[pivot], &AT(b->polynomials, n, 0, b->count));
    divide(n, r[pivot], r);
    b->pivots[b->count++] = pivot;
    return true;
}

/* The next block starts from a unit vector that the basis has no pivot in. */
static void krylov_restart(int n, const krylov_basis *b, scalar *y) {
    for (int i = 0; i < n; i++)
        y[i] = 1;
    for (int j = 0; j < b->count; j++)
        y[b->pivots[j]] = 0;
    for (int i = largest_component(n, y) + 1; i < n; i++)
        y[i] = 0;
}

/* A sequence that closes early, as every one does for a derogatory matrix, gives one factor; the rest comes from
 * further sequences in the quotient space. */
static void krylov(const expansion *x) {
    int n = x->n;
    krylov_basis b = {new_matrix(x->run, n, n + 1), new_matrix(x->run, n, n), EIG_NEW(x->run, int, n), 0, 0};
    scalar *sequence = new_matrix(x->run, n, n), *y = eig_start_vector(x->run, n, EIG_COMPLEX).values;
    scalar *polynomial = new_matrix(x->run, n + 1, 2), *factor = polynomial + n + 1;
    while (b.count < n) {
        while (krylov_extend(n, &b, y, polynomial)) {
            gemv(false, n, n, 1, x->a, y, 0, &AT(sequence, n, 0, b.count - 1));
            copy(n, &AT(sequence, n, 0, b.count - 1), y);
            eig_tick(x->run, 4.0 * n * n, 0.5 * b.count / n);
        }
        int degree = b.count - b.block;
        for (int k = 0; k <= degree; k++)
            factor[k] = polynomial[degree - k];
        multiply_polynomials(x->c, b.block, factor, degree);
        b.block = b.count;
        krylov_restart(n, &b, y);
    }
    for (int k = 1; k <= n; k++)
        emit(x, k, n > 1 ? view(&AT(sequence, n, 0, k - 1), n, 1) : NOTHING);
}

/* Each companion block of the Frobenius form holds one factor in its first row. */
static void danilevsky(const expansion *x) {
    int n = x->n;
    x->run->trace_exponent = x->exponent;
    GENERIC(eig_frobenius)(x->run, view(x->a, n, n), NOTHING);
    x->run->trace_exponent = 0;
    scalar *factor = new_matrix(x->run, n + 1, 1);
    for (int first = 0, end = 1; end <= n; end++) {
        if (end < n && AT(x->a, n, end, end - 1) != 0)
            continue;
        for (int j = first; j < end; j++)
            factor[j - first + 1] = -AT(x->a, n, first, j);
        multiply_polynomials(x->c, first, factor, end - first);
        first = end;
    }
    for (int k = 1; k <= n; k++)
        emit(x, k, NOTHING);
}

/* The polynomials pₖ of the leading blocks of a Hessenberg matrix, each by expansion along its last column. For a
 * tridiagonal matrix the sum has one term, and this is the three-term recurrence. */
static void hessenberg_recurrence(const expansion *x) {
    int n = x->n;
    eig_array form = view(x->a, n, n);
    x->run->trace_exponent = x->exponent;
    eig_hessenberg(x->run, &form, false);
    x->run->trace_exponent = 0;
    const scalar *h = form.values;
    scalar *p = new_matrix(x->run, n + 1, n + 1);
    p[0] = 1;
    for (int k = 1; k <= n; k++) {
        scalar *next = &AT(p, n + 1, 0, k), subdiagonals = 1;
        copy(k, &AT(p, n + 1, 0, k - 1), next);
        for (int i = k - 1; i >= 0 && subdiagonals != 0; i--) {
            axpy(i + 1, -subdiagonals * AT(h, n, i, k - 1), &AT(p, n + 1, 0, i), next + k - i);
            subdiagonals *= i ? AT(h, n, i, i - 1) : 0;
        }
        eig_tick(x->run, (double)k * k, 0.5);
    }
    copy(n + 1, &AT(p, n + 1, 0, n), x->c);
    for (int k = 1; k <= n; k++) {
        for (int j = 1; j <= k; j++)
            AT(p, n + 1, j, k) = to_scalar(eig_ldexp(AT(p, n + 1, j, k), j * x->exponent));
        eig_emit_coefficient(x->run, k, eig_ldexp(x->c[k], k * x->exponent), view(&AT(p, n + 1, 0, k), k + 1, 1),
                             NOTHING);
    }
}

eig_array GENERIC(eig_coefficients)(eig_run *run, int variant, eig_array a, int exponent) {
    expansion x = {run, a.rows, exponent, a.values, new_matrix(run, a.rows + 1, 1)};
    size_t mark = eig_arena_mark(run->arena);
    x.c[0] = 1;
    if (variant == EIG_CHARPOLY_KRYLOV)
        krylov(&x);
    else if (variant == EIG_CHARPOLY_DANILEVSKY)
        danilevsky(&x);
    else if (variant == EIG_CHARPOLY_HESSENBERG)
        hessenberg_recurrence(&x);
    else
        by_traces(&x, variant == EIG_CHARPOLY_FADDEEV);
    eig_arena_release(run->arena, mark);
    return view(x.c, x.n + 1, 1);
}
