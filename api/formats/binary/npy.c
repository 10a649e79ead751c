#include "api/formats/binary/npy.h"

#include <inttypes.h>
#include <stdio.h>

static const char MAGIC[] = "\x93NUMPY";

bool api_is_npy(api_span bytes) {
    return bytes.size >= strlen(MAGIC) && memcmp(bytes.data, MAGIC, strlen(MAGIC)) == 0;
}

static _Noreturn void refuse_header(api_call *call, const char *what) {
    api_fail(call, API_MALFORMED, "The .npy header %s.", what);
}

/* What follows a key of the header's dictionary. */
static api_span value_of(api_call *call, api_span header, const char *key) {
    const char *found = memmem(header.data, header.size, key, strlen(key));
    api_span rest = found ? api_between(found, api_end(header)) : (api_span){header.data, 0};
    api_split(&rest, ":");
    rest = api_trim(rest);
    if (rest.size == 0)
        refuse_header(call, "lacks descr, fortran_order or shape");
    return rest;
}

static void read_type(api_call *call, api_span header, api_npy *npy) {
    static const char *const TYPES[] = {"f8", "f4", "f2", "c16", "c8", "i8", "i4",
                                        "i2", "i1", "u8", "u4",  "u2", "u1", "b1"};
    api_span rest = value_of(call, header, "descr");
    bool plain = api_split(&rest, "'\"").size == 0;
    api_span type = npy->type = plain ? api_split(&rest, "'\"") : api_span_of("record");
    for (size_t i = 0; type.size > 1 && api_is_one_of(*type.data, "<>|=") && i < API_COUNT(TYPES); i++)
        if (api_equals(api_after(type, 1), TYPES[i])) {
            npy->items.kind = TYPES[i][0];
            npy->items.item_size = strtoul(TYPES[i] + 1, NULL, 10);
            npy->items.swapped = *type.data == (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? '>' : '<');
        }
}

/* Returns the number of dimensions, of which the first three are stored. */
static int read_shape(api_call *call, api_span header, double sizes[3]) {
    api_span rest = value_of(call, header, "shape");
    if (api_split(&rest, "(").size != 0 || !memchr(rest.data, ')', rest.size))
        refuse_header(call, "has no readable shape");
    int count = 0;
    for (api_span list = api_trim(api_split(&rest, ")")); list.size > 0; count++) {
        api_span digits = api_trim(api_split(&list, ","));
        digits.size -= digits.size > 1 && api_end(digits)[-1] == 'L'; /* from Python 2 */
        double size = digits.size > 0 && digits.size < 19 ? 0 : NAN;
        for (size_t i = 0; i < digits.size; i++)
            size = api_is_digit(digits.data[i]) ? 10 * size + (digits.data[i] - '0') : NAN;
        if (isnan(size))
            refuse_header(call, "has no readable shape");
        sizes[API_MIN(count, 2)] = size;
    }
    return count;
}

api_npy api_describe_npy(api_call *call, api_span bytes) {
    const unsigned char *b = (const unsigned char *)bytes.data;
    if (bytes.size < 12 || b[6] < 1 || b[6] > 3)
        refuse_header(call, "is cut short, or of an unknown version");
    size_t start = b[6] == 1 ? 10 : 12;
    size_t length = api_little_endian(bytes.data + 8, start - 8);
    if (length > bytes.size - start)
        refuse_header(call, "is cut short");
    api_span header = {bytes.data + start, length};
    api_npy npy = {.items.data = api_end(header)};
    read_type(call, header, &npy);
    npy.fortran_order = api_starts_with(value_of(call, header, "fortran_order"), "True");
    npy.dimensions = read_shape(call, header, npy.shape);
    return npy;
}

static void require_numbers(api_call *call, const api_npy *npy) {
    if (!npy->items.kind)
        api_fail(call, API_INVALID_MATRIX,
                 "The .npy has the type \"%.*s\", but only floats, integers and complex numbers are read, and pickles "
                 "never. Save it with astype(float) or astype(complex); or, if it is sparse, with "
                 "scipy.sparse.save_npz.",
                 API_QUOTED(npy->type));
}

static void count_items(api_call *call, api_npy *npy, api_span bytes) {
    double count = 1;
    for (int k = 0; k < API_MIN(npy->dimensions, 3); k++)
        count *= npy->shape[k];
    double declared = count * (double)npy->items.item_size;
    api_span present = api_between(npy->items.data, api_end(bytes));
    if (declared < (double)present.size && api_is_npy(api_after(present, (size_t)declared)))
        api_fail(call, API_INVALID_MATRIX,
                 "This .npy holds one array after another. Save them with numpy.savez, and pick by variable.");
    if (declared != (double)present.size)
        api_fail(call, API_MALFORMED, "The .npy declares %.0f bytes of numbers and holds %zu.", declared, present.size);
    npy->items.count = (size_t)count;
}

api_npy api_open_array(api_call *call, api_span bytes) {
    api_npy npy = api_describe_npy(call, bytes);
    require_numbers(call, &npy);
    count_items(call, &npy, bytes);
    return npy;
}

api_npy api_open_npy(api_call *call, api_span bytes) {
    api_npy npy = api_describe_npy(call, bytes);
    require_numbers(call, &npy);
    if (npy.dimensions != 2 && npy.dimensions != 3)
        api_fail(call, API_INVALID_MATRIX, "The .npy has %d dimensions. A matrix has 2, and a batch 3.",
                 npy.dimensions);
    const double *sides = npy.shape + npy.dimensions - 2;
    api_require_square(call, (size_t)sides[0], (size_t)sides[1]);
    api_require_order(call, sides[0], false);
    count_items(call, &npy, bytes);
    npy.count = npy.dimensions == 3 ? (size_t)npy.shape[0] : 1;
    npy.order = (int)sides[0];
    return npy;
}

static size_t place_of(const api_npy *npy, size_t index, size_t i, size_t j) {
    size_t n = (size_t)npy->order;
    return npy->fortran_order ? (j * n + i) * npy->count + index : (index * n + i) * n + j;
}

static bool holds_doubles(const api_array *a) {
    return (a->kind == 'f' || a->kind == 'c') && a->item_size == (a->kind == 'c' ? 16 : 8) && !a->swapped;
}

/* So many matrices as they lie in the file. In a form, that may be at any address; then they are copied. */
static const double *doubles_at(api_call *call, const api_npy *npy, const char *at, size_t count) {
    enum { PIECE = 1 << 20 };
    if ((uintptr_t)at % sizeof(double) == 0)
        return (const double *)at;
    size_t size = count * (size_t)npy->order * (size_t)npy->order * npy->items.item_size;
    double *copy = API_NEW(call, double, size / sizeof(double));
    for (size_t done = 0; done < size; done += PIECE) {
        memcpy((char *)copy + done, at + done, API_MIN(PIECE, size - done));
        api_tick(call, API_MIN(PIECE, size - done));
    }
    return copy;
}

const double *api_npy_stack(api_call *call, const api_npy *npy, size_t first, size_t count) {
    const api_array *items = &npy->items;
    if (holds_doubles(items) && !npy->fortran_order)
        return doubles_at(call, npy, items->data + items->item_size * place_of(npy, first, 0, 0), count);
    size_t n = (size_t)npy->order, parts = items->kind == 'c' ? 2 : 1;
    double *values = api_alloc_in(call, call->arena, count * n * n, parts * sizeof(double)), *out = values;
    for (size_t row = 0; row < count * n; row++) {
        for (size_t j = 0; j < n; j++) {
            eig_complex value = api_array_at(items, place_of(npy, first + row / n, row % n, j));
            *out++ = creal(value);
            if (parts == 2)
                *out++ = cimag(value);
        }
        api_tick(call, 8 * n);
    }
    return values;
}

/* A 64-bit integer may have more digits than its double. */
static void keep_integers(api_call *call, const api_npy *npy, size_t index, eig_matrix *matrix) {
    api_literals literals = {0};
    for (int k = 0; k < npy->order * npy->order; k++) {
        uint64_t bits =
            api_bits_at(&npy->items, place_of(npy, index, (size_t)(k / npy->order), (size_t)(k % npy->order)));
        bool negative = npy->items.kind == 'i' && bits >> 63;
        char digits[24];
        snprintf(digits, sizeof digits, "%" PRIu64, negative ? -bits : bits);
        api_literals_add(call, &literals, k / npy->order, k % npy->order, api_span_of(digits), negative);
    }
    api_literals_attach(&literals, matrix);
}

api_file api_npy_matrix(api_call *call, const api_npy *npy, size_t index) {
    eig_matrix matrix = {.order = npy->order, .layout = EIG_ROW_MAJOR, .is_complex = npy->items.kind == 'c'};
    if (holds_doubles(&npy->items) && npy->fortran_order && npy->count == 1) {
        matrix.layout = EIG_COLUMN_MAJOR;
        matrix.values = doubles_at(call, npy, npy->items.data, 1);
    } else {
        matrix.values = api_npy_stack(call, npy, index, 1);
    }
    if (call->how.keep_literals && api_is_one_of(npy->items.kind, "iu") && npy->items.item_size == 8 &&
        npy->order <= EIG_EXACT_MAX_ORDER)
        keep_integers(call, npy, index, &matrix);
    return (api_file){matrix, "npy", .triangles = npy->dimensions == 2 ? API_ARRAY : API_MEANT};
}

api_file api_read_npy(api_call *call, api_span bytes) {
    api_npy npy = api_open_npy(call, bytes);
    if (npy.dimensions == 3)
        api_fail(call, API_INVALID_MATRIX, "This .npy holds a stack of %zu matrices. Post it to /v1/eigen/batch.",
                 npy.count);
    return api_npy_matrix(call, &npy, 0);
}
