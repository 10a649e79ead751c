/* A zip of .npy files: named arrays from numpy.savez, or the parts of one matrix from scipy.sparse.save_npz. */
#include "api/formats/binary/npy.h"
#include "api/formats/formats.h"
#include "api/formats/packing/packing.h"

bool api_is_npz(const api_members *members) {
    for (size_t k = 0; k < members->count; k++)
        if (!api_ends_with(members->items[k].name, ".npy"))
            return false;
    return members->count > 0;
}

static api_span bytes_of(const api_members *members, const char *name) {
    const api_member *member = api_member_named(members, name);
    if (!member)
        api_fail(members->call, API_MALFORMED, "This sparse .npz lacks its array \"%s\".", name);
    return api_unzip(members->call, member);
}

static api_npy array_of(const api_members *members, const char *name) {
    return api_open_array(members->call, bytes_of(members, name));
}

/* Three letters, as bytes or in UTF-32. */
static api_span format_of(const api_members *members, char letters[3]) {
    api_span bytes = bytes_of(members, "format");
    size_t count = 0;
    for (const char *at = api_describe_npy(members->call, bytes).items.data; at < api_end(bytes) && count < 3; at++)
        if (*at)
            letters[count++] = *at;
    return (api_span){letters, count};
}

static eig_matrix read_coordinates(const api_members *members, double order, const api_array *values) {
    api_call *call = members->call;
    api_array rows = array_of(members, "row").items, columns = array_of(members, "col").items;
    api_sparse sparse = api_sparse_new(call, order, values->count);
    for (size_t k = 0; k < API_MAX(values->count, rows.count); k++) {
        int row = (int)api_index_at(call, &rows, k, k < values->count ? (size_t)order : 0);
        int column = (int)api_index_at(call, &columns, k, (size_t)order);
        api_sparse_add(&sparse, row, column, api_array_at(values, k), (api_span){0});
    }
    return api_sparse_finish(&sparse, API_AS_GIVEN);
}

/* Row k of the data is the diagonal of offset k, each entry under its column. */
static eig_matrix read_diagonals(const api_members *members, double order, const api_npy *data) {
    api_call *call = members->call;
    api_array offsets = array_of(members, "offsets").items;
    if (data->dimensions != 2 || data->shape[0] != (double)offsets.count)
        api_fail(call, API_MALFORMED, "This sparse .npz does not have one offset for each diagonal.");
    api_sparse sparse = api_sparse_new(call, order, data->items.count);
    size_t length = (size_t)data->shape[1];
    for (size_t k = 0; k < data->items.count; k++) {
        size_t diagonal = data->fortran_order ? k % offsets.count : k / length;
        size_t column = data->fortran_order ? k / offsets.count : k % length;
        double row = (double)column - creal(api_array_at(&offsets, diagonal));
        if (row >= 0 && row < order && (double)column < order)
            api_sparse_add(&sparse, (int)row, (int)column, api_array_at(&data->items, k), (api_span){0});
    }
    return api_sparse_finish(&sparse, API_AS_GIVEN);
}

static eig_matrix read_sparse(const api_members *members) {
    api_call *call = members->call;
    char letters[3];
    api_span format = format_of(members, letters);
    api_array shape = array_of(members, "shape").items;
    if (shape.count != 2)
        api_fail(call, API_INVALID_MATRIX, "This sparse array has %zu dimensions, and a matrix has 2.", shape.count);
    size_t order = api_index_at(call, &shape, 0, INT64_MAX);
    api_require_square(call, order, api_index_at(call, &shape, 1, INT64_MAX));
    api_npy data = array_of(members, "data");
    if (api_equals(format, "coo"))
        return read_coordinates(members, (double)order, &data.items);
    if (api_equals(format, "dia"))
        return read_diagonals(members, (double)order, &data);
    bool blocked = api_equals(format, "bsr") && data.dimensions == 3 && !data.fortran_order;
    if (!blocked && !api_is_among(format, "csr csc"))
        api_fail(call, API_MEDIA_TYPE, "This sparse .npz is in a form that is not read. Save A.tocsr().");
    api_compressed c = {.starts = array_of(members, "indptr").items,
                        .values = data.items,
                        .by_rows = !api_matches(format, "csc"),
                        .block_rows = blocked ? (size_t)data.shape[1] : 1,
                        .block_columns = blocked ? (size_t)data.shape[2] : 1};
    c.indices = array_of(members, "indices").items;
    return api_read_compressed(call, (double)order, &c);
}

static api_rank rank_of(api_call *call, const api_member *member) {
    char room[API_GLIMPSE];
    api_span head = api_unzip_glimpse(call, member, room);
    bool header_is_long = head.size > 10 && api_little_endian(head.data + 8, 2) + 12 > API_GLIMPSE; /* of records */
    if (!api_is_npy(head) || header_is_long)
        return API_NO_MATRIX;
    api_npy npy = api_describe_npy(call, head);
    /* A sparse matrix that went through numpy.savez is a pickle, and may be the one that is meant. */
    if (api_equals(npy.type, "|O") && npy.dimensions == 0)
        return API_MATRIX;
    bool is_text = api_find(npy.type, "U") || api_find(npy.type, "S");
    return npy.dimensions == 2 && !is_text ? api_rank_of(npy.shape[0], npy.shape[1]) : API_NO_MATRIX;
}

api_file api_read_npz(api_members *members, api_wish wish) {
    api_call *call = members->call;
    members->noun = "array";
    for (size_t k = 0; k < members->count; k++)
        members->items[k].name.size -= strlen(".npy");
    if (api_member_named(members, "format") && api_member_named(members, "shape") && api_member_named(members, "data"))
        return (api_file){.matrix = read_sparse(members), .format = "npz"};
    for (size_t k = 0; k < members->count; k++)
        members->items[k].rank = rank_of(call, &members->items[k]);
    if (members->count == 1) /* its own refusal says the most */
        members->items->rank = API_MATRIX;
    const api_member *member = api_choose(members, wish);
    api_file file = api_read_npy(call, api_unzip(call, member));
    file.format = "npz";
    file.variable = api_copy(call, member->name);
    return file;
}
