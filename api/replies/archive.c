#include "api/replies/archive.h"

#include <libdeflate.h>
#include <stdio.h>

enum { HEADER_SIZE = 30, CRC_OFFSET = 14, JANUARY_1980 = 0x21 };

static void store(char *at, size_t value, int bytes) {
    for (int i = 0; i < bytes; i++)
        at[i] = (char)(value >> 8 * i & 0xFF);
}

static void put(api_buffer *out, size_t value, int bytes) {
    store(api_reserve(out, (size_t)bytes), value, bytes);
    out->size += (size_t)bytes;
}

void api_archive_begin(api_archive *archive, const char *name, api_layout layout) {
    api_buffer *out = archive->out;
    archive->header = out->size;
    api_put(out, "PK\3\4");
    put(out, 20, 2);
    put(out, 0, 6); /* flags, method, time */
    put(out, JANUARY_1980, 2);
    put(out, 0, 4); /* the checksum and the sizes come later */
    put(out, 0, 8);
    put(out, strlen(name) + strlen(".npy"), 2);
    put(out, 0, 2);
    api_printf(out, "%s.npy", name);

    archive->content = out->size;
    api_put_bytes(out, "\x93NUMPY\1\0\0\0", 10);
    api_printf(out, "{'descr': '%c%s', 'fortran_order': %s, 'shape': (",
               __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? '<' : '>', layout.type,
               layout.fortran_order ? "True" : "False");
    for (int k = 0; k < layout.dimensions; k++)
        api_printf(out, "%zu,", layout.shape[k]);
    api_printf(out, ")}");
    api_printf(out, "%*s\n", (int)(63 - (out->size - archive->content) % 64), "");
    store(out->data + archive->content + 8, out->size - archive->content - 10, 2);
}

void api_archive_end(api_archive *archive) {
    api_buffer *out = archive->out, *directory = &archive->directory;
    if (out->size > UINT32_MAX - (1U << 20))
        api_fail(out->call, API_MEMORY_LIMIT, "An npz reply is limited to 4 GiB. Ask for fewer vectors.");
    size_t size = out->size - archive->content;
    char *header = out->data + archive->header;
    store(header + CRC_OFFSET, libdeflate_crc32(0, out->data + archive->content, size), 4);
    store(header + CRC_OFFSET + 4, size | size << 32, 8);

    directory->call = out->call;
    api_put_bytes(directory, "PK\1\2\x14\0", 6);
    api_put_bytes(directory, header + 4, HEADER_SIZE - 4);
    put(directory, 0, 2); /* comment, disk, attributes */
    put(directory, 0, 8);
    put(directory, archive->header, 4);
    api_put_bytes(directory, header + HEADER_SIZE, archive->content - archive->header - HEADER_SIZE);
    archive->count++;
    api_tick(out->call, size);
}

void api_archive_numbers(api_archive *archive, bool as_complex, const void *values, bool is_complex, size_t count) {
    size_t size = as_complex ? sizeof(eig_complex) : sizeof(double);
    char *to = api_reserve(archive->out, count * size);
    if (as_complex == is_complex && count > 0)
        memcpy(to, values, count * size);
    for (size_t k = 0; as_complex != is_complex && k < count; k++)
        memcpy(to + k * size, (double[]){((const double *)values)[is_complex ? 2 * k : k], 0}, size);
    archive->out->size += count * size;
}

/* Writes valid UTF-8 as code points if there is an `out`, and returns how many there are. */
static size_t put_code_points(api_buffer *out, const char *text) {
    enum { LONGEST = 600 };
    size_t count = 0;
    for (const unsigned char *c = (const unsigned char *)text; *c && count < LONGEST; count++) {
        uint32_t point = *c < 0x80 ? *c : *c & (*c >= 0xF0 ? 0x07 : *c >= 0xE0 ? 0x0F : 0x1F);
        while ((*++c & 0xC0) == 0x80)
            point = point << 6 | (*c & 0x3F);
        if (out)
            api_put_bytes(out, &point, sizeof point);
    }
    return count;
}

void api_archive_texts(api_archive *archive, const char *name, const char *const *texts, long count) {
    size_t width = 1, total = (size_t)labs(count);
    for (size_t k = 0; k < total; k++)
        width = API_MAX(width, put_code_points(NULL, texts[k]));
    char type[24];
    snprintf(type, sizeof type, "U%zu", width);
    api_archive_begin(archive, name, (api_layout){type, count >= 0, {total}, false});
    for (size_t k = 0; k < total; k++)
        for (size_t length = put_code_points(archive->out, texts[k]); length < width; length++)
            put(archive->out, 0, 4);
    api_archive_end(archive);
}

void api_archive_finish(api_archive *archive) {
    api_buffer *out = archive->out;
    size_t start = out->size;
    api_put_bytes(out, archive->directory.data, archive->directory.size);
    api_put(out, "PK\5\6");
    put(out, 0, 4);
    put(out, (size_t)archive->count * 0x10001, 4); /* on this disk, and in all */
    put(out, archive->directory.size, 4);
    put(out, start, 4);
    put(out, 0, 2);
}
