/* Householder's reduction (Golub and Van Loan, Matrix Computations, §7.4 and §8.3): 10n³/3 operations, 4n³/3 for a
 * Hermitian matrix. A small matrix goes a column at a time, so that each stage can be shown. A large one goes by
 * LAPACK's panels, driven from here so that it can be watched and cancelled between them. */
#include "core/linalg/auxiliary.h"
#include "core/linalg/scalar.h"
#include "core/reduce/hessenberg.h"

enum { PANEL = 32 };

static void emit_column(eig_run *run, int n, const scalar *a, int column) {
    eig_step step = {.phase = EIG_REDUCE, .fields = EIG_HAS_COLUMN, .iteration = column + 1, .p = column};
    scalar *shown = run->trace == EIG_TRACE_FULL && a ? new_matrix(run, n, n) : NULL;
    for (int j = 0; shown && j < n; j++)
        copy(j <= column ? j + 2 : n, &AT(a, n, 0, j), &AT(shown, n, 0, j));
    step.matrix = view(shown, n, n);
    eig_emit(run, &step);
    eig_free(run, shown);
}

static void reduce_column(int n, scalar *a, int k, scalar *tau, bool hermitian) {
    int length = n - k - 1;
    scalar *v = &AT(a, n, k + 1, k);
    *tau = householder(length, v);
    for (int j = k + 1; j < n; j++)
        reflect(length, v, conjugate(*tau), &AT(a, n, k + 1, j));
    for (int i = hermitian ? k + 1 : 0; i < n; i++) {
        scalar weight = AT(a, n, i, k + 1);
        for (int j = 1; j < length; j++)
            weight += AT(a, n, i, k + 1 + j) * v[j];
        weight *= *tau;
        AT(a, n, i, k + 1) -= weight;
        for (int j = 1; j < length; j++)
            AT(a, n, i, k + 1 + j) -= weight * conjugate(v[j]);
    }
    for (int j = k + 1; hermitian && j < n; j++)
        AT(a, n, k, j) = j == k + 1 ? conjugate(v[0]) : 0;
}

/* Reduces `width` columns from k on, then updates the rest by A ← A − V Wᴴ − W Vᴴ. */
static void reduce_hermitian_panel(int n, scalar *a, int k, int width, scalar *tau, scalar *w) {
    int order = n - k, rest = order - width;
    double e[PANEL];
    BY_TYPE(dlatrd_, zlatrd_)("L", &order, &width, &AT(a, n, k, k), &n, e, tau + k, w, &n, 1);
    BY_TYPE(cblas_dsyr2k, cblas_zher2k)
    (CblasColMajor, CblasLower, CblasNoTrans, rest, width, BLAS_SCALAR(-1), &AT(a, n, k + width, k), n, w + width, n, 1,
     &AT(a, n, k + width, k + width), n);
    for (int j = 0; j < width; j++)
        AT(a, n, k + j + 1, k + j) = e[j];
}

/* Reduces `width` columns from k on, then updates the rest by A ← (I − V T Vᴴ)ᴴ (A − Y Vᴴ). */
static void reduce_general_panel(int n, scalar *a, int k, int width, scalar *tau, scalar *y) {
    scalar t[PANEL * (PANEL + 1)];
    int offset = k + 1, next = k + width;
    BY_TYPE(dlahr2_, zlahr2_)(&n, &offset, &width, &AT(a, n, 0, k), &n, tau + k, t, &(int){PANEL}, y, &n);

    scalar subdiagonal = AT(a, n, next, next - 1);
    AT(a, n, next, next - 1) = 1;
    gemm("NC", n, n - next, width, -1, y, n, &AT(a, n, next, k), n, 1, &AT(a, n, 0, next), n);
    AT(a, n, next, next - 1) = subdiagonal;

    BLAS(trmm)
    (CblasColMajor, CblasRight, CblasLower, CblasConjTrans, CblasUnit, offset, width - 1, BLAS_SCALAR(1),
     &AT(a, n, offset, k), n, y, n);
    for (int j = 0; j < width - 1; j++)
        axpy(offset, -1, &AT(y, n, 0, j), &AT(a, n, 0, offset + j));

    LAPACK(larfb, 'L', ADJOINT, 'F', 'C', n - offset, n - next, width, &AT(a, n, offset, k), n, t, PANEL,
           &AT(a, n, offset, next), n, y, n);
}

eig_transform GENERIC(eig_householder_reduce)(eig_run *run, eig_array matrix, bool hermitian) {
    int n = matrix.rows;
    scalar *a = matrix.values, *tau = new_matrix(run, n, 1);
    if (n <= EIG_FULL_TRACE_MAX_ORDER) {
        for (int k = 0; k < n - 2; k++) {
            reduce_column(n, a, k, tau + k, hermitian);
            emit_column(run, n, a, k);
        }
        return (eig_transform){.reflectors = matrix, .tau = tau};
    }
    scalar *work = new_matrix(run, n, PANEL);
    for (int k = 0, width; k < n - 2; k += width) {
        /* Within a panel the work is by vectors, so one is narrow where the rest of the matrix is in cache anyway. */
        width = EIG_MIN(hermitian && n - k < 800 ? PANEL / 2 : PANEL, n - 2 - k);
        (hermitian ? reduce_hermitian_panel : reduce_general_panel)(n, a, k, width, tau, work);
        for (int j = k; j < k + width; j++)
            emit_column(run, n, NULL, j);
        eig_tick(run, 4.0 * width * (n - k) * (n - k), 0.3 * (1 - pow(1 - (double)k / n, 3)));
    }
    eig_free(run, work);
    return (eig_transform){.reflectors = matrix, .tau = tau};
}

/* C ← (I − V T Vᴴ) C, with V written out, so that all but the small triangular product is a plain one. */
static void apply_block(int rows, int width, const scalar *v, const scalar *t, eig_array c, scalar *work) {
    scalar *tail = (scalar *)c.values + (c.rows - rows);
    gemm("CN", c.columns, width, rows, 1, tail, c.rows, v, rows, 0, work, c.columns);
    BLAS(trmm)
    (CblasColMajor, CblasRight, CblasUpper, CblasConjTrans, CblasNonUnit, c.columns, width, BLAS_SCALAR(1), t, width,
     work, c.columns);
    gemm("NC", rows, c.columns, width, -1, v, rows, work, c.columns, 1, tail, c.rows);
}

void GENERIC(eig_householder_apply)(eig_run *run, const eig_transform *q, eig_array x) {
    enum { BLOCK = 48, MOST_COLUMNS = 1024 };
    int n = x.rows;
    const scalar *a = q->reflectors.values, *tau = q->tau;
    if (n <= EIG_FULL_TRACE_MAX_ORDER || x.columns < 4) {
        for (int k = n - 3; k >= 0; k--)
            for (int j = 0; j < x.columns; j++)
                reflect(n - k - 1, &AT(a, n, k + 1, k), tau[k], &AT((scalar *)x.values, n, k + 1, j));
        return;
    }
    size_t mark = eig_arena_mark(run->arena);
    scalar *v = new_matrix(run, n, BLOCK), *t = new_matrix(run, BLOCK, BLOCK);
    scalar *work = new_matrix(run, EIG_MIN(x.columns, MOST_COLUMNS), BLOCK);
    for (int k = (n - 3) / BLOCK * BLOCK; k >= 0; k -= BLOCK) {
        int width = EIG_MIN(BLOCK, n - 2 - k), rows = n - k - 1;
        for (int j = 0; j < width; j++) {
            copy(rows, &AT(a, n, k + 1, k + j), &AT(v, rows, 0, j));
            for (int i = 0; i <= j; i++)
                AT(v, rows, i, j) = i == j;
        }
        LAPACK(larft, 'F', 'C', rows, width, v, rows, tau + k, t, width);
        for (int first = 0; first < x.columns; first += MOST_COLUMNS) {
            int count = EIG_MIN(MOST_COLUMNS, x.columns - first);
            apply_block(rows, width, v, t, eig_array_columns(x, first, count), work);
            eig_tick(run, 4.0 * rows * width * count, 0);
        }
    }
    eig_arena_release(run->arena, mark);
}
