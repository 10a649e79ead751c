#include "api/formats/packing/unpack.h"

#include <bzlib.h>
#include <libdeflate.h>
#include <lzma.h>
#include <zlib.h>
#include <zstd.h>
#include <zstd_errors.h>

/* libdeflate and zstd give bytes this many times as fast as api_plan_stretch reckons. The slower two go in steps. */
enum { INFLATING_SPEED = 4, STEP = 1 << 16 };

/* A file may be packed, and its transport too; a third layer is somebody's slip, and more are an attack. */
enum { MOST_LAYERS = 3 };

static const size_t NO_ROOM = SIZE_MAX;

static _Noreturn void refuse_damaged(api_call *call, const char *format) {
    api_fail(call, API_MALFORMED, "The %s data is damaged or cut short.", format);
}

static _Noreturn void refuse_size(api_call *call) {
    api_fail(call, API_BODY_LIMIT, "Unpacked, the request is larger than the limit of %zu bytes (--max-body).",
             call->request->limits->max_body);
}

static _Noreturn void refuse_memory(api_call *call) {
    api_fail(call, API_MEMORY_LIMIT, "There is not enough memory left to unpack this (--max-memory).");
}

void api_count_unpacked(api_call *call, size_t size) {
    size_t limit = call->request->limits->max_body;
    if (size > limit || atomic_fetch_add(call->unpacked, size) + size > limit)
        refuse_size(call);
}

static void free_decompressor(void *holder) {
    libdeflate_free_decompressor(*(struct libdeflate_decompressor **)holder);
}

/* It is freed with its holder. */
static struct libdeflate_decompressor **new_decompressor(api_call *call, size_t size) {
    api_plan_stretch(call, size / INFLATING_SPEED);
    struct libdeflate_decompressor **holder = API_NEW(call, struct libdeflate_decompressor *, 1);
    *holder = libdeflate_alloc_decompressor();
    if (!*holder)
        refuse_memory(call);
    eig_arena_on_free(holder, free_decompressor);
    return holder;
}

/* Each of the next four unpacks all streams of its format, and returns the size or NO_ROOM. The caller frees what it
 * allocates. */

static size_t undo_gzip(api_call *call, api_span bytes, char *out, size_t room) {
    struct libdeflate_decompressor *decompressor = *new_decompressor(call, room);
    size_t size = 0;
    while (bytes.size > 0 && bytes.data[0] != '\0') { /* tar pads with zeros */
        size_t read, written;
        enum libdeflate_result result = libdeflate_gzip_decompress_ex(decompressor, bytes.data, bytes.size, out + size,
                                                                      room - size, &read, &written);
        if (result == LIBDEFLATE_INSUFFICIENT_SPACE)
            return NO_ROOM;
        if (result != LIBDEFLATE_SUCCESS)
            refuse_damaged(call, "gzip");
        bytes = api_after(bytes, read);
        size += written;
        api_tick(call, written + 1000);
    }
    return size;
}

static size_t undo_zstd(api_call *call, api_span bytes, char *out, size_t room) {
    api_plan_stretch(call, (room + bytes.size) / INFLATING_SPEED);
    size_t size = ZSTD_decompress(out, room, bytes.data, bytes.size);
    if (ZSTD_getErrorCode(size) == ZSTD_error_dstSize_tooSmall)
        return NO_ROOM;
    if (ZSTD_isError(size))
        refuse_damaged(call, "zstd");
    return size;
}

/* The libraries' memory comes from the arena, so that it is charged, and a cancellation leaks none. */
static void *allocate(void *arena, size_t count, size_t size) {
    return eig_arena_alloc(arena, count, size);
}

static void *allocate_for_bzip2(void *arena, int count, int size) {
    return allocate(arena, (size_t)count, (size_t)size);
}

static void *allocate_for_zlib(void *arena, unsigned count, unsigned size) {
    return allocate(arena, count, size);
}

static void release(void *arena, void *memory) {
    eig_arena_free(arena, memory);
}

static size_t undo_bzip2(api_call *call, api_span bytes, char *out, size_t room) {
    size_t size = 0;
    while (bytes.size > 0 && bytes.data[0] != '\0') {
        bz_stream s = {.bzalloc = allocate_for_bzip2, .bzfree = release, .opaque = call->arena};
        int result = BZ2_bzDecompressInit(&s, 0, 0);
        for (bool moved = true; result == BZ_OK && moved; api_tick(call, (size_t)8 * STEP)) {
            s.next_in = (char *)bytes.data;
            s.avail_in = (unsigned)API_MIN(bytes.size, STEP);
            s.next_out = out + size;
            s.avail_out = (unsigned)API_MIN(room - size, STEP);
            result = BZ2_bzDecompress(&s);
            moved = s.next_in > bytes.data || s.next_out > out + size;
            bytes = api_between(s.next_in, api_end(bytes));
            size = (size_t)(s.next_out - out);
        }
        if (result == BZ_MEM_ERROR)
            refuse_memory(call);
        if (result == BZ_OK && size == room)
            return NO_ROOM;
        if (result != BZ_STREAM_END)
            refuse_damaged(call, "bzip2");
        BZ2_bzDecompressEnd(&s);
    }
    return size;
}

static size_t undo_xz(api_call *call, api_span bytes, char *out, size_t room) {
    enum { MOST_MEMORY = 80 << 20 }; /* xz -9 needs 65 MiB */
    const lzma_allocator allocator = {allocate, release, call->arena};
    lzma_stream s = {.next_in = (const uint8_t *)bytes.data, .allocator = &allocator};
    s.next_out = (uint8_t *)out;
    lzma_ret result = lzma_stream_decoder(&s, MOST_MEMORY, LZMA_CONCATENATED);
    for (; result == LZMA_OK; api_tick(call, (size_t)4 * STEP)) {
        size_t unread = bytes.size - s.total_in;
        s.avail_in = API_MIN(unread, STEP);
        s.avail_out = API_MIN(room - s.total_out, STEP);
        result = lzma_code(&s, unread <= STEP ? LZMA_FINISH : LZMA_RUN);
    }
    if (result == LZMA_MEM_ERROR)
        refuse_memory(call);
    if (result == LZMA_MEMLIMIT_ERROR)
        api_fail(call, API_MEDIA_TYPE, "This xz data has a larger dictionary than xz -9 gives. Pack it with that.");
    if (result == LZMA_BUF_ERROR && s.total_out == room)
        return NO_ROOM;
    if (result != LZMA_STREAM_END)
        refuse_damaged(call, "xz");
    return s.total_out;
}

/* Sizes that a file states are only hints. Deflate packs at most 1,032 to 1, and others rarely do better. */
enum { BEST_RATIO = 1032, USUAL_RATIO = 8 };

static size_t guess_gzip(api_span bytes) {
    return API_MIN(api_little_endian(api_end(bytes) - 4, 4), BEST_RATIO * bytes.size); /* the last member's */
}

static size_t guess_zstd(api_span bytes) {
    unsigned long long stated = ZSTD_getFrameContentSize(bytes.data, bytes.size);
    return stated >= ZSTD_CONTENTSIZE_ERROR ? USUAL_RATIO * bytes.size : API_MIN(stated, BEST_RATIO * bytes.size);
}

static size_t guess_blindly(api_span bytes) {
    return USUAL_RATIO * bytes.size;
}

typedef struct {
    const char *magic;
    size_t (*undo)(api_call *call, api_span bytes, char *out, size_t room);
    size_t (*guess)(api_span bytes);
} codec;

static const codec *codec_of(api_span bytes) {
    static const codec CODECS[] = {{"\x1f\x8b", undo_gzip, guess_gzip},
                                   {"\x28\xb5\x2f\xfd", undo_zstd, guess_zstd},
                                   {"\x50\x2a\x4d\x18", undo_zstd, guess_blindly}, /* as pzstd begins */
                                   {"\xfd\x37zXZ", undo_xz, guess_blindly},
                                   {"BZh", undo_bzip2, guess_blindly}};
    for (const codec *c = CODECS; bytes.size > 4 && c < CODECS + API_COUNT(CODECS); c++)
        if (memcmp(bytes.data, c->magic, strlen(c->magic)) == 0)
            return c->undo != undo_bzip2 || api_is_digit(bytes.data[3]) ? c : NULL;
    return NULL;
}

static api_span undo(api_call *call, const codec *c, api_span bytes) {
    size_t limit = call->request->limits->max_body, left = limit - API_MIN(atomic_load(call->unpacked), limit);
    for (size_t room = API_MIN(API_MAX(c->guess(bytes), bytes.size), left);; room = API_MIN(4 * room, left)) {
        char *out = API_NEW(call, char, room);
        size_t mark = eig_arena_mark(call->arena), size = c->undo(call, bytes, out, room);
        eig_arena_release(call->arena, mark);
        if (size != NO_ROOM) {
            api_count_unpacked(call, size);
            return (api_span){out, size};
        }
        eig_arena_free(call->arena, out);
        if (room == left)
            refuse_size(call);
    }
}

api_span api_unpack(api_call *call, api_span bytes) {
    for (int layer = 0; codec_of(bytes); layer++) {
        if (layer == MOST_LAYERS)
            api_fail(call, API_MEDIA_TYPE, "This is compressed more than %d times over.", MOST_LAYERS);
        bytes = undo(call, codec_of(bytes), bytes);
    }
    return bytes;
}

api_span api_inflate(api_call *call, api_span packed, api_wrapping wrapping, size_t size) {
    if (size / BEST_RATIO > packed.size)
        refuse_damaged(call, "deflated");
    api_count_unpacked(call, size);
    char *out = API_NEW(call, char, size);
    struct libdeflate_decompressor **holder = new_decompressor(call, size + packed.size);
    if ((wrapping == API_ZLIB ? libdeflate_zlib_decompress : libdeflate_deflate_decompress)(
            *holder, packed.data, packed.size, out, size, NULL) != LIBDEFLATE_SUCCESS)
        refuse_damaged(call, "deflated");
    eig_arena_free(call->arena, holder);
    return (api_span){out, size};
}

/* libdeflate gives all or nothing, so this is zlib's. */
api_span api_inflate_glimpse(api_call *call, api_span packed, api_wrapping wrapping, char out[API_GLIMPSE]) {
    z_stream s = {.next_in = (Bytef *)packed.data,
                  .avail_in = (uInt)API_MIN(packed.size, 2 * API_GLIMPSE),
                  .avail_out = API_GLIMPSE,
                  .zalloc = allocate_for_zlib,
                  .zfree = release,
                  .opaque = call->arena};
    s.next_out = (Bytef *)out;
    if (inflateInit2(&s, wrapping == API_ZLIB ? MAX_WBITS : -MAX_WBITS) != Z_OK)
        refuse_memory(call);
    inflate(&s, Z_FINISH);
    inflateEnd(&s);
    api_tick(call, (size_t)4 * API_GLIMPSE);
    return (api_span){out, s.total_out};
}
