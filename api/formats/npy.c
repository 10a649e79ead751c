/* NumPy's .npy format, versions 1 to 3: a header in Python syntax, then the raw numbers. Object arrays hold pickles,
 * and are refused unread. */
#include "api/formats/builder.h"
#include "api/formats/formats.h"

#include <inttypes.h>
#include <stdio.h>

static const char MAGIC[] = "\x93NUMPY";

bool api_is_npy(api_span bytes) {
    return bytes.size >= strlen(MAGIC) && memcmp(bytes.data, MAGIC, strlen(MAGIC)) == 0;
}

static _Noreturn void refuse_header(api_call *call, const char *what) {
    api_fail(call, API_MALFORMED, "The .npy header %s. With curl, send the file by --data-binary, not -d.", what);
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
    api_span type = api_split(&rest, "'\"");
    for (size_t i = 0; plain && type.size > 1 && api_is_one_of(*type.data, "<>|=") && i < API_COUNT(TYPES); i++)
        if (api_equals(api_between(type.data + 1, api_end(type)), TYPES[i])) {
            npy->kind = TYPES[i][0];
            npy->item_size = strtoul(TYPES[i] + 1, NULL, 10);
            npy->swapped = *type.data == (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? '>' : '<');
            return;
        }
    api_fail(call, API_INVALID_MATRIX,
             "The .npy has %s \"%.*s\", but only floats, integers and complex numbers are read, and pickles never. "
             "Save it with astype(float) or astype(complex).",
             plain ? "the type" : "records with the field", API_QUOTED(type));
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

api_npy api_open_npy(api_call *call, api_span bytes) {
    const unsigned char *b = (const unsigned char *)bytes.data;
    if (bytes.size < 12 || b[6] < 1 || b[6] > 3)
        refuse_header(call, "is cut short, or of an unknown version");
    size_t start = b[6] == 1 ? 10 : 12;
    size_t length = b[8] | (size_t)b[9] << 8 | (b[6] == 1 ? 0 : (size_t)b[10] << 16 | (size_t)b[11] << 24);
    if (length > bytes.size - start)
        refuse_header(call, "is cut short");
    api_span header = {bytes.data + start, length};
    api_npy npy = {.data = api_end(header)};
    read_type(call, header, &npy);
    npy.fortran_order = api_starts_with(value_of(call, header, "fortran_order"), "True");

    double sizes[3] = {0};
    int dimensions = read_shape(call, header, sizes);
    if (dimensions != 2 && dimensions != 3)
        api_fail(call, API_INVALID_MATRIX, "The .npy has %d dimensions. A matrix has 2, and a batch 3.", dimensions);
    npy.stacked = dimensions == 3;
    double count = npy.stacked ? sizes[0] : 1, order = sizes[npy.stacked];
    api_require_square(call, (size_t)order, (size_t)sizes[npy.stacked + 1]);
    api_require_order(call, order, false);
    double declared = count * order * order * (double)npy.item_size;
    size_t present = (size_t)(api_end(bytes) - npy.data);
    if (declared != (double)present)
        api_fail(call, API_MALFORMED,
                 "The .npy declares %.0f bytes of numbers and holds %zu. With curl, send it by --data-binary, not -d.",
                 declared, present);
    npy.count = (size_t)count;
    npy.order = (int)order;
    return npy;
}

static uint64_t bits_at(const api_npy *npy, const char *at, size_t size) {
    bool little = (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__) != npy->swapped;
    uint64_t bits = 0;
    for (size_t i = 0; i < size; i++)
        bits = bits << 8 | (unsigned char)at[little ? size - 1 - i : i];
    return bits;
}

static int64_t signed_value(uint64_t bits, size_t size) {
    uint64_t sign = (uint64_t)0x80 << 8 * (size - 1) % 64;
    return (int64_t)((bits ^ sign) - sign);
}

static double real_at(const api_npy *npy, const char *at, size_t size) {
    uint64_t bits = bits_at(npy, at, size);
    if (npy->kind != 'f' && npy->kind != 'c')
        return npy->kind == 'i' ? (double)signed_value(bits, size) : (double)bits;
    if (size == 2) {
        int exponent = (int)(bits >> 10 & 31), fraction = (int)(bits & 1023);
        double magnitude = exponent == 31 ? NAN : ldexp(exponent ? 1024 + fraction : 2 * fraction, exponent - 25);
        return bits >> 15 ? -magnitude : magnitude;
    }
    float single;
    double value;
    memcpy(&single, &(uint32_t){(uint32_t)bits}, sizeof single);
    memcpy(&value, &bits, sizeof value);
    return size == 4 ? single : value;
}

static const char *item(const api_npy *npy, size_t index, size_t i, size_t j) {
    size_t n = (size_t)npy->order;
    return npy->data +
           npy->item_size * (npy->fortran_order ? (j * n + i) * npy->count + index : (index * n + i) * n + j);
}

static bool holds_doubles(const api_npy *npy) {
    return (npy->kind == 'f' || npy->kind == 'c') && npy->item_size == (npy->kind == 'c' ? 16 : 8) && !npy->swapped;
}

/* So many matrices as they lie in the file. In a form, that may be at any address; then they are copied. */
static const double *doubles_at(api_call *call, const api_npy *npy, const char *at, size_t count) {
    enum { PIECE = 1 << 20 };
    if ((uintptr_t)at % sizeof(double) == 0)
        return (const double *)at;
    size_t size = count * (size_t)npy->order * (size_t)npy->order * npy->item_size;
    double *copy = API_NEW(call, double, size / sizeof(double));
    for (size_t done = 0; done < size; done += PIECE) {
        memcpy((char *)copy + done, at + done, API_MIN(PIECE, size - done));
        api_tick(call, API_MIN(PIECE, size - done));
    }
    return copy;
}

const double *api_npy_stack(api_call *call, const api_npy *npy, size_t first, size_t count) {
    if (holds_doubles(npy) && !npy->fortran_order)
        return doubles_at(call, npy, item(npy, first, 0, 0), count);
    size_t n = (size_t)npy->order, parts = npy->kind == 'c' ? 2 : 1, size = npy->item_size / parts;
    double *values = API_NEW(call, double, count *n *n *parts), *out = values;
    for (size_t row = 0; row < count * n; row++) {
        for (size_t j = 0; j < n; j++)
            for (size_t part = 0; part < parts; part++)
                *out++ = real_at(npy, item(npy, first + row / n, row % n, j) + part * size, size);
        api_tick(call, 8 * n);
    }
    return values;
}

/* A 64-bit integer may have more digits than its double. */
static void keep_integers(api_call *call, const api_npy *npy, size_t index, eig_matrix *matrix) {
    api_literals literals = {0};
    for (int k = 0; k < npy->order * npy->order; k++) {
        uint64_t bits = bits_at(npy, item(npy, index, (size_t)(k / npy->order), (size_t)(k % npy->order)), 8);
        bool negative = npy->kind == 'i' && bits >> 63;
        char digits[24];
        snprintf(digits, sizeof digits, "%" PRIu64, negative ? -bits : bits);
        api_literals_add(call, &literals, k / npy->order, k % npy->order, api_span_of(digits), negative);
    }
    api_literals_attach(&literals, matrix);
}

eig_matrix api_npy_matrix(api_call *call, const api_npy *npy, size_t index) {
    eig_matrix matrix = {.order = npy->order, .layout = EIG_ROW_MAJOR, .is_complex = npy->kind == 'c'};
    if (holds_doubles(npy) && npy->fortran_order && npy->count == 1) {
        matrix.layout = EIG_COLUMN_MAJOR;
        matrix.values = doubles_at(call, npy, npy->data, 1);
    } else {
        matrix.values = api_npy_stack(call, npy, index, 1);
    }
    if (call->keep_literals && api_is_one_of(npy->kind, "iu") && npy->item_size == 8 &&
        npy->order <= EIG_EXACT_MAX_ORDER)
        keep_integers(call, npy, index, &matrix);
    return matrix;
}
