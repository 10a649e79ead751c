#include "api/formats/encoding.h"

#include "api/formats/formats.h"
#include "api/utf8.h"

#include <errno.h>
#include <iconv.h>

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
        api_fail(call, API_MALFORMED, "The text is not valid %s at byte %zu.", encoding, bytes.size - left);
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

api_span api_decode_text(api_call *call, api_span bytes) {
    api_refuse_foreign_bytes(call, bytes);
    const char *wide = wide_encoding(bytes);
    api_span text = wide ? convert(call, bytes, wide, false) : bytes;
    while (api_starts_with(text, "\xEF\xBB\xBF"))
        text = api_between(text.data + 3, api_end(text));
    while (text.size > 0 && (api_end(text)[-1] == '\x1A' || api_end(text)[-1] == '\0'))
        text.size--; /* the end-of-file mark of DOS, or padding */
    if (memchr(text.data, '\0', API_MIN(text.size, 4096)))
        api_fail(call, API_MEDIA_TYPE,
                 "This is a binary file of a kind that is not known. Those that are read are .npy, .npz, .xlsx and "
                 ".mat (save it with -v7), also within zip, tar, gzip, bzip2, xz or zstd.");
    return api_utf8_prefix(text.data, text.size) == text.size ? text : convert(call, text, "WINDOWS-1252", true);
}
