#include "core/linalg/array.h"

#include "core/kernels/kernels.h"
#include "core/spread.h"

#include <cblas.h>

eig_array eig_array_new(eig_run *run, int rows, int columns, bool is_complex) {
    /* Some complex kernels of OpenBLAS read up to one column past the end. */
    size_t count = (size_t)rows * ((size_t)columns + is_complex);
    return (eig_array){rows, columns, is_complex, eig_alloc(run, count, (is_complex ? 2 : 1) * sizeof(double))};
}

eig_array eig_array_zeros(eig_run *run, int rows, int columns, bool is_complex) {
    eig_array a = eig_array_new(run, rows, columns, is_complex);
    memset(a.values, 0, eig_array_doubles(a) * sizeof(double));
    return a;
}

eig_array eig_array_identity(eig_run *run, int n, bool is_complex) {
    eig_array a = eig_array_zeros(run, n, n, is_complex);
    for (int i = 0; i < n; i++)
        eig_set(a, i, i, 1);
    return a;
}

eig_array eig_array_random(eig_run *run, int rows, bool is_complex, uint64_t seed) {
    eig_array x = eig_array_new(run, rows, 1, is_complex);
    for (int i = 0; i < rows; i++)
        eig_set(x, i, 0, eig_random(&seed));
    return x;
}

eig_array eig_array_copy(eig_run *run, eig_array a, bool make_complex) {
    eig_array copy = eig_array_new(run, a.rows, a.columns, a.is_complex || make_complex);
    size_t count = eig_array_doubles(a);
    if (copy.is_complex == a.is_complex)
        memcpy(copy.values, a.values, count * sizeof(double));
    else
        for (size_t k = 0; k < count; k++)
            ((eig_complex *)copy.values)[k] = ((const double *)a.values)[k];
    return copy;
}

eig_array eig_array_promote(eig_run *run, eig_array a) {
    if (a.is_complex)
        return a;
    eig_array promoted = eig_array_copy(run, a, true);
    eig_free(run, a.values);
    return promoted;
}

eig_array eig_array_adjoint(eig_run *run, eig_array a) {
    eig_array adjoint = eig_array_new(run, a.columns, a.rows, a.is_complex);
    eig_kernels_of(run)->typed[a.is_complex].adjoint(eig_tile_of(a), adjoint.values, eig_tile_of(adjoint).stride);
    return adjoint;
}

eig_array eig_array_gather(eig_run *run, eig_array a, const int *columns, int count) {
    eig_array gathered = eig_array_new(run, a.rows, count, a.is_complex);
    for (int j = 0; j < count; j++) {
        eig_array source = eig_array_columns(a, columns[j], 1);
        memcpy(eig_array_columns(gathered, j, 1).values, source.values, eig_array_doubles(source) * sizeof(double));
    }
    return gathered;
}

void eig_array_mirror(eig_array a) {
    for (int j = 0; j < a.columns; j++) {
        eig_set(a, j, j, creal(eig_get(a, j, j)));
        for (int i = 0; i < j; i++)
            eig_set(a, i, j, conj(eig_get(a, j, i)));
    }
}

void eig_array_ldexp(eig_array a, int exponent) {
    double *x = a.values;
    for (size_t k = 0, count = exponent ? eig_array_doubles(a) : 0; k < count; k++)
        x[k] = ldexp(x[k], exponent);
}

void eig_array_add(eig_array y, double factor, eig_array x) {
    double *to = y.values;
    const double *from = x.values;
    for (size_t k = 0, count = eig_array_doubles(y); k < count; k++)
        to[k] += factor * from[k];
}

/* For fewer numbers, entering the BLAS costs more than the loop. */
enum { BLAS_FROM = 16 };

static double piece_norm(int count, const double *x) {
    double square = count < BLAS_FROM ? 0 : cblas_ddot(count, x, 1, x, 1);
    for (int k = 0; count < BLAS_FROM && k < count; k++)
        square += x[k] * x[k];
    return square > 1e-280 && square < 1e280 ? sqrt(square) : cblas_dnrm2(count, x, 1);
}

double eig_norm(size_t count, const double *x) {
    enum { PIECE = 1 << 30 }; /* the BLAS counts in an int */
    double norm = piece_norm((int)EIG_MIN(count, PIECE), x);
    for (size_t done = PIECE; done < count; done += PIECE)
        norm = hypot(norm, piece_norm((int)EIG_MIN(count - done, PIECE), x + done));
    return norm;
}

double eig_array_norm(eig_array a) {
    return eig_norm(eig_array_doubles(a), a.values);
}

bool eig_array_is_finite(eig_array a) {
    const double *x = a.values;
    if (isfinite(eig_array_norm(a)))
        return true;
    for (size_t k = 0, count = eig_array_doubles(a); k < count; k++)
        if (!isfinite(x[k]))
            return false;
    return true;
}

int eig_largest_component(eig_array x) {
    const double *parts = x.values;
    size_t width = x.is_complex ? 2 : 1;
    double largest = x.rows < BLAS_FROM ? 0 : fabs(parts[cblas_idamax(x.rows * (int)width, parts, 1)]);
    for (int k = 0; x.rows < BLAS_FROM && k < x.rows * (int)width; k++)
        largest = EIG_MAX(fabs(parts[k]), largest);
    /* A modulus is at most the sum of its parts, which spares most of the square roots. */
    for (int i = 0; x.is_complex && i < x.rows; i++)
        if (fabs(parts[2 * i]) + fabs(parts[2 * i + 1]) > largest)
            largest = fmax(largest, eig_abs(eig_get(x, i, 0)));
    double enough = (1 - EIG_ALIKE_COMPONENTS) * largest;
    for (int i = 0; i < x.rows; i++) {
        eig_complex z = eig_get(x, i, 0);
        if (fabs(creal(z)) + fabs(cimag(z)) >= enough && eig_abs(z) >= enough)
            return i;
    }
    return 0;
}

double eig_column_norm(eig_array a, int j) {
    return eig_array_norm(eig_array_columns(a, j, 1));
}

void eig_column_scale(eig_array a, int j, eig_complex factor) {
    eig_array column = eig_array_columns(a, j, 1);
    if (cimag(factor) == 0)
        for (size_t k = 0, count = eig_array_doubles(column); k < count; k++)
            ((double *)column.values)[k] *= creal(factor);
    else /* not zscal: its fused operations would not scale conjugate vectors to conjugates */
        for (int i = 0; i < a.rows; i++)
            ((eig_complex *)column.values)[i] *= factor;
}

eig_complex eig_column_dot(eig_array x, int i, eig_array y, int j) {
    eig_complex sum = 0;
    for (int k = 0; k < x.rows; k++)
        sum += conj(eig_get(x, k, i)) * eig_get(y, k, j);
    return sum;
}

void eig_column_normalize(eig_array a, int j) {
    double length = eig_column_norm(a, j);
    if (!(length > 0 && isfinite(length)))
        return;
    if (length < 0x1p-600 || length > 0x1p600) { /* its reciprocal could lose digits */
        eig_array_ldexp(eig_array_columns(a, j, 1), -ilogb(length));
        length = eig_column_norm(a, j);
    }
    eig_column_scale(a, j, 1 / length);
}

void eig_copy_column(eig_array from, int i, eig_array to, int j) {
    if (from.is_complex == to.is_complex) {
        eig_array column = eig_array_columns(from, i, 1);
        memmove(eig_array_columns(to, j, 1).values, column.values, eig_array_doubles(column) * sizeof(double));
        return;
    }
    for (int k = 0; k < from.rows; k++)
        eig_set(to, k, j, eig_get(from, k, i));
}

void eig_array_change_units(eig_array a, const int *exponents) {
    size_t parts = a.is_complex ? 2 : 1, length = parts * (size_t)a.rows;
    for (int j = 0; j < a.columns; j++) {
        double *x = eig_array_columns(a, j, 1).values;
        int top = INT32_MIN / 2;
        for (size_t k = 0; k < length; k++)
            if (x[k] != 0 && isfinite(x[k]))
                top = EIG_MAX(top, ilogb(x[k]) + exponents[k / parts]);
        for (size_t k = 0; k < length; k++)
            x[k] = eig_times_power_of_two(x[k], exponents[k / parts] - top);
    }
}

eig_split eig_array_split(eig_run *run, eig_array x) {
    int n = x.rows, used = 0;
    eig_split split = {.columns = x.columns, .real_part = EIG_NEW(run, int, 2 * (size_t)x.columns)};
    split.imaginary_part = split.real_part + x.columns;
    for (int j = 0; j < x.columns; j++) {
        const eig_complex *column = eig_array_columns(x, j, 1).values;
        bool real = true, mirrored = j > 0;
        for (int i = 0; i < n && (real || mirrored); i++) {
            real = real && cimag(column[i]) == 0;
            mirrored = mirrored && column[i] == conj(column[i - n]);
        }
        split.real_part[j] = mirrored ? split.real_part[j - 1] : ++used;
        split.imaginary_part[j] = mirrored ? -split.imaginary_part[j - 1] : real ? 0 : ++used;
    }
    split.parts = eig_array_new(run, n, used, false);
    for (int j = 0; j < x.columns; j++) {
        const double *column = eig_array_columns(x, j, 1).values;
        cblas_dcopy(n, column, 2, eig_array_columns(split.parts, split.real_part[j] - 1, 1).values, 1);
        if (split.imaginary_part[j] > 0)
            cblas_dcopy(n, column + 1, 2, eig_array_columns(split.parts, split.imaginary_part[j] - 1, 1).values, 1);
    }
    return split;
}

eig_array eig_array_join(eig_run *run, const eig_split *split, eig_array image) {
    eig_array joined = eig_array_new(run, image.rows, split->columns, true);
    for (int j = 0; j < split->columns; j++) {
        int part = split->imaginary_part[j];
        const double *re = eig_array_columns(image, split->real_part[j] - 1, 1).values;
        const double *im = part ? eig_array_columns(image, abs(part) - 1, 1).values : NULL;
        for (int i = 0; i < image.rows; i++)
            eig_set(joined, i, j, CMPLX(re[i], !im ? 0 : part > 0 ? im[i] : -im[i]));
    }
    if (image.values != split->parts.values)
        eig_free(run, image.values);
    eig_free(run, split->parts.values);
    eig_free(run, split->real_part);
    return joined;
}

typedef struct {
    eig_product_kernel *kernel;
    const char *ops;
    eig_tile a, x, y;
    int parts; /* of an entry */
} product;

/* Enough of the product's columns, and rows, to pay for packing A. */
enum { PIECE_COLUMNS = 192, PIECE_ROWS = 1024 };

static void multiply_piece(const void *job, int piece, void *scratch) {
    (void)scratch;
    product p = *(const product *)job;
    int across = eig_piece_count(p.y.columns, PIECE_COLUMNS);
    int column = piece % across * PIECE_COLUMNS, row = piece / across * PIECE_ROWS;
    eig_tile y = {eig_tile_column(p.y, column) + row, EIG_MIN(PIECE_ROWS, p.y.rows - row),
                  EIG_MIN(PIECE_COLUMNS, p.y.columns - column), p.y.stride};
    p.x.values = eig_tile_column(p.x, column);
    p.a.values += p.ops[0] == 'N' ? (size_t)row : (size_t)(row / p.parts) * p.a.stride;
    p.kernel(p.ops, 1, p.a, p.x, 0, y);
}

/* Both real or both complex. */
static eig_array like_product(eig_run *run, eig_array a, bool adjoint, eig_array x) {
    eig_array y = eig_array_new(run, adjoint ? a.columns : a.rows, x.columns, a.is_complex);
    product p = {eig_kernels_of(run)->typed[a.is_complex].product,
                 adjoint ? "CN" : "NN",
                 eig_tile_of(a),
                 eig_tile_of(x),
                 eig_tile_of(y),
                 1 + a.is_complex};
    int count = eig_piece_count(p.y.rows, PIECE_ROWS) * eig_piece_count(y.columns, PIECE_COLUMNS);
    double cost = 2.0 * p.y.rows * p.x.rows * y.columns / EIG_MAX(count, 1);
    eig_spread(run, (eig_pieces){multiply_piece, &p, count, .cost = cost});
    return y;
}

eig_array eig_array_product(eig_run *run, eig_array a, bool adjoint, eig_array x) {
    if (a.is_complex == x.is_complex)
        return like_product(run, a, adjoint, x);
    if (x.is_complex) {
        eig_split split = eig_array_split(run, x);
        return eig_array_join(run, &split, like_product(run, a, adjoint, split.parts));
    }
    eig_array promoted = eig_array_copy(run, x, true), y = like_product(run, a, adjoint, promoted);
    eig_free(run, promoted.values);
    return y;
}
