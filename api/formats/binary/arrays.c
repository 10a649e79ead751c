#include "api/formats/binary/arrays.h"

static uint64_t bits_of(const api_array *array, const char *at, size_t size) {
    bool little = (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__) != array->swapped;
    uint64_t bits = 0;
    uint32_t half;
    if (size == sizeof bits && !array->swapped)
        return *(uint64_t *)memcpy(&bits, at, sizeof bits);
    if (size == sizeof half && !array->swapped)
        return *(uint32_t *)memcpy(&half, at, sizeof half);
    for (size_t i = 0; i < size; i++)
        bits = bits << 8 | (unsigned char)at[little ? size - 1 - i : i];
    return bits;
}

uint64_t api_bits_at(const api_array *array, size_t index) {
    return bits_of(array, array->data + index * array->item_size, array->item_size);
}

static int64_t signed_value(uint64_t bits, size_t size) {
    uint64_t sign = (uint64_t)0x80 << 8 * (size - 1) % 64;
    return (int64_t)((bits ^ sign) - sign);
}

static double real_at(const api_array *array, const char *at, size_t size) {
    uint64_t bits = bits_of(array, at, size);
    if (array->kind != 'f' && array->kind != 'c')
        return array->kind == 'i' ? (double)signed_value(bits, size) : (double)bits;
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

eig_complex api_array_at(const api_array *array, size_t index) {
    const char *at = array->data + index * array->item_size;
    size_t half = array->item_size / 2;
    return array->kind == 'c' ? CMPLX(real_at(array, at, half), real_at(array, at + half, half))
                              : real_at(array, at, array->item_size);
}

static _Noreturn void refuse(api_call *call) {
    api_fail(call, API_MALFORMED, "The indices of this sparse matrix do not fit its size or its values.");
}

size_t api_index_at(api_call *call, const api_array *array, size_t index, size_t limit) {
    double value = index < array->count ? creal(api_array_at(array, index)) : -1;
    if (!(value >= 0 && value < (double)limit && value == (double)(size_t)value))
        refuse(call);
    return (size_t)value;
}

static eig_complex value_at(const api_compressed *c, size_t index) {
    if (c->all_ones)
        return 1;
    eig_complex value = api_array_at(&c->values, index);
    return c->imaginary.data ? CMPLX(creal(value), creal(api_array_at(&c->imaginary, index))) : value;
}

eig_matrix api_read_compressed(api_call *call, double order, const api_compressed *c) {
    api_require_order(call, order, true);
    size_t n = (size_t)order, height = c->block_rows, width = c->block_columns;
    if (height == 0 || width == 0 || n % height != 0 || n % width != 0 || c->starts.count != n / height + 1)
        refuse(call);
    size_t count = api_index_at(call, &c->starts, n / height, c->indices.count + 1), block = height * width;
    if ((!c->all_ones && c->values.count / block < count) || (c->imaginary.data && c->imaginary.count < count))
        refuse(call);
    api_sparse sparse = api_sparse_new(call, order, count * block);
    size_t k = api_index_at(call, &c->starts, 0, 1);
    for (size_t outer = 0; outer < n / height; outer++) {
        size_t end = api_index_at(call, &c->starts, outer + 1, count + 1);
        if (end < k)
            refuse(call);
        for (; k < end; k++) {
            size_t inner = api_index_at(call, &c->indices, k, n / width);
            for (size_t b = 0; b < block; b++) {
                int i = (int)(outer * height + b / width), j = (int)(inner * width + b % width);
                api_sparse_add(&sparse, c->by_rows ? i : j, c->by_rows ? j : i, value_at(c, k * block + b),
                               (api_span){0});
            }
        }
    }
    return api_sparse_finish(&sparse, API_AS_GIVEN);
}
