/* An .npz archive: .npy files in a zip without compression. */
#ifndef API_ARCHIVE_H
#define API_ARCHIVE_H

#include "api/replies/buffer.h"

/* Start it with `out` set. */
typedef struct {
    api_buffer *out;
    api_buffer directory;
    int count;
    size_t header, content; /* where the open member's header and content begin */
} api_archive;

typedef struct {
    const char *type; /* without its byte order, such as "f8" */
    int dimensions;
    size_t shape[3];
    bool fortran_order;
} api_layout;

/* Between these two calls the caller writes the array's bytes to archive->out. */
void api_archive_begin(api_archive *archive, const char *name, api_layout layout);
void api_archive_end(api_archive *archive);
/* Writes numbers for the open array as complex or real, whichever they are stored as. */
void api_archive_numbers(api_archive *archive, bool as_complex, const void *values, bool is_complex, size_t count);

/* A one-dimensional array of Unicode strings; with `count` −1, one string without dimensions. */
void api_archive_texts(api_archive *archive, const char *name, const char *const *texts, long count);
void api_archive_finish(api_archive *archive);

#endif
