/* The encodings that text is saved in. */
#ifndef API_ENCODING_H
#define API_ENCODING_H

#include "api/call.h"

/* The text as UTF-8 without a byte-order mark. UTF-16 and UTF-32 are recognised with or without one; bytes that are
 * none of these are taken as Windows-1252, which can matter only to labels. Binary files are refused by name. */
api_span api_decode_text(api_call *call, api_span bytes);

#endif
