#include "api/formats/encoding.h"

#include "api/utf8.h"

#include <errno.h>
#include <iconv.h>
#include <libdeflate.h>

/* libdeflate gives bytes this many times as fast as api_plan_stretch reckons. */
enum { INFLATING_SPEED = 4 };

static void free_decompressor(void *holder) {
    libdeflate_free_decompressor(*(struct libdeflate_decompressor **)holder);
}

/* Unpacks all members. Returns the size, or SIZE_MAX if there is not room. */
static size_t inflate_members(api_call *call, struct libdeflate_decompressor *decompressor, api_span bytes, char *out,
                              size_t room) {
    size_t size = 0;
    while (bytes.size > 0 && bytes.data[0] != '\0') { /* tar pads with zeros */
        size_t read, written;
        enum libdeflate_result result = libdeflate_gzip_decompress_ex(decompressor, bytes.data, bytes.size, out + size,
                                                                      room - size, &read, &written);
        if (result == LIBDEFLATE_INSUFFICIENT_SPACE)
            return SIZE_MAX;
        if (result != LIBDEFLATE_SUCCESS)
            api_fail(call, API_MALFORMED,
                     "The gzip data is damaged or cut short. With curl, send it by --data-binary.");
        bytes = api_between(bytes.data + read, api_end(bytes));
        size += written;
        api_tick(call, written + 1000);
    }
    return size;
}

api_span api_gunzip(api_call *call, api_span bytes) {
    if (bytes.size < 4 || memcmp(bytes.data, "\x1f\x8b", 2) != 0)
        return bytes;
    struct libdeflate_decompressor **decompressor = API_NEW(call, struct libdeflate_decompressor *, 1);
    if (!(*decompressor = libdeflate_alloc_decompressor()))
        api_fail(call, API_MEMORY_LIMIT, "The machine has no memory left to unpack this.");
    eig_arena_on_free(decompressor, free_decompressor);

    /* The trailer gives the last member's size, which is only a hint: deflate packs at most 1,032 to 1. */
    const unsigned char *trailer = (const unsigned char *)api_end(bytes) - 4;
    size_t hint = trailer[0] | (size_t)trailer[1] << 8 | (size_t)trailer[2] << 16 | (size_t)trailer[3] << 24;
    size_t limit = call->request->limits->max_body, left = limit - API_MIN(atomic_load(call->unpacked), limit);
    for (size_t room = API_MIN(API_MAX(API_MIN(hint, 1032 * bytes.size), bytes.size), left);;
         room = API_MIN(4 * room, left)) {
        api_plan_stretch(call, room / INFLATING_SPEED);
        char *out = API_NEW(call, char, room);
        size_t size = inflate_members(call, *decompressor, bytes, out, room);
        if (size != SIZE_MAX && atomic_fetch_add(call->unpacked, size) + size <= limit) {
            eig_arena_free(call->arena, decompressor);
            return (api_span){out, size};
        }
        eig_arena_free(call->arena, out);
        if (size != SIZE_MAX || room == left)
            api_fail(call, API_BODY_LIMIT, "Unpacked, the request is larger than the limit of %zu bytes (--max-body).",
                     limit);
    }
}

static api_span convert(api_call *call, api_span bytes, const char *encoding, bool lenient) {
    size_t room = 3 * bytes.size, left = bytes.size;
    api_plan_stretch(call, bytes.size);
    char *text = API_NEW(call, char, room), *out = text, *in = (char *)bytes.data;
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        api_fail(call, API_MEDIA_TYPE, "This system cannot convert %s. Save the file as UTF-8.", encoding);
    while (iconv(converter, &in, &left, &out, &room) == (size_t)-1 && lenient && errno == EILSEQ) {
        *out++ = '?';
        in++;
        left--;
        room--;
    }
    iconv_close(converter);
    if (left > 0)
        api_fail(call, API_MALFORMED,
                 "The text is not valid %s at byte %zu. With curl, send a file by --data-binary, not -d.", encoding,
                 bytes.size - left);
    return api_between(text, out);
}

/* Most characters of a matrix are ASCII, so without a mark the places of the zero bytes tell the encoding. */
static const char *wide_encoding(api_span bytes) {
    size_t zeros[4] = {0}, groups = API_MIN(bytes.size, 400) / 4;
    const unsigned char *b = (const unsigned char *)bytes.data;
    if (bytes.size >= 2 && ((b[0] == 0xFF && b[1] == 0xFE) || (b[0] == 0xFE && b[1] == 0xFF)))
        return b[0] == 0xFE ? "UTF-16BE" : bytes.size >= 4 && !b[2] && !b[3] ? "UTF-32LE" : "UTF-16LE";
    if (!memchr(b, 0, 4 * groups))
        return NULL;
    for (size_t i = 0; i < 4 * groups; i++)
        zeros[i % 4] += b[i] == 0;
    if (groups > 0 && zeros[1] + zeros[2] + 1 >= 2 * groups && (zeros[0] == groups) != (zeros[3] == groups))
        return zeros[3] == groups ? "UTF-32LE" : "UTF-32BE";
    size_t even = zeros[0] + zeros[2], odd = zeros[1] + zeros[3];
    return odd > groups && 8 * even < odd ? "UTF-16LE" : even > groups && 8 * odd < even ? "UTF-16BE" : NULL;
}

static void refuse_binary(api_call *call, api_span bytes) {
    static const struct {
        const char *magic, *advice;
    } KNOWN[] = {{"PK\x03\x04", "This is a zip archive, such as .npz or .xlsx. Save the matrix with numpy.save, with "
                                "scipy.io.mmwrite if it is sparse, or as CSV."},
                 {"MATLAB 5.0", "This is a MAT-file. Save the matrix with writematrix, and send the CSV."},
                 {"\x89HDF", "This is an HDF5 file. Save the matrix as .npy, Matrix Market or CSV."},
                 {"\xD0\xCF\x11\xE0", "This is an Excel workbook. Export the sheet as CSV."}};
    for (size_t i = 0; i < API_COUNT(KNOWN); i++)
        if (api_starts_with(bytes, KNOWN[i].magic))
            api_fail(call, API_MEDIA_TYPE, "%s", KNOWN[i].advice);
}

api_span api_decode_text(api_call *call, api_span bytes) {
    refuse_binary(call, bytes);
    const char *wide = wide_encoding(bytes);
    api_span text = wide ? convert(call, bytes, wide, false) : bytes;
    while (api_starts_with(text, "\xEF\xBB\xBF"))
        text = api_between(text.data + 3, api_end(text));
    while (text.size > 0 && (api_end(text)[-1] == '\x1A' || api_end(text)[-1] == '\0'))
        text.size--; /* the end-of-file mark of DOS, or padding */
    if (memchr(text.data, '\0', API_MIN(text.size, 4096)))
        api_fail(call, API_MEDIA_TYPE, "This is a binary file, and of those only .npy and gzip are read.");
    return api_utf8_prefix(text.data, text.size) == text.size ? text : convert(call, text, "WINDOWS-1252", true);
}
