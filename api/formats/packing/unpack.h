/* Compression undone. All that one request unpacks counts against --max-body. */
#ifndef API_UNPACK_H
#define API_UNPACK_H

#include "api/call.h"

/* The bytes unpacked if they are in gzip, bzip2, xz or zstd; else as they are. */
api_span api_unpack(api_call *call, api_span bytes);

/* Counts bytes that a reader is about to make out of fewer. */
void api_count_unpacked(api_call *call, size_t size);

typedef enum { API_BARE_DEFLATE, API_ZLIB } api_wrapping;

/* A deflated stream that must give exactly `size` bytes. */
api_span api_inflate(api_call *call, api_span packed, api_wrapping wrapping, size_t size);

/* Its beginning alone, which is enough for a header, and is not counted. */
enum { API_GLIMPSE = 1024 };
api_span api_inflate_glimpse(api_call *call, api_span packed, api_wrapping wrapping, char out[API_GLIMPSE]);

#endif
