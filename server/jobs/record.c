#include "server/jobs/record.h"

#include "api/span.h"
#include "server/http/routes.h"

#include <nettle/sha2.h>
#include <stdlib.h>
#include <sys/random.h>

enum { FIXED_FIELDS = 3 };

static api_span span_of(const char *text) {
    return api_span_of(text ? text : "");
}

/* Field k of the head; without data past the last. */
static api_span field_at(const char *path, const api_request *r, size_t k) {
    if (k < FIXED_FIELDS)
        return span_of(k == 0 ? path : k == 1 ? r->content_type : r->accept);
    k -= FIXED_FIELDS;
    return k / 2 >= r->parameter_count ? (api_span){0} : k % 2 ? r->parameters[k / 2].value : r->parameters[k / 2].name;
}

api_span record_head(const char *path, const api_request *request) {
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    api_span field;
    for (size_t k = 0; out && (field = field_at(path, request, k)).data; k++) {
        fprintf(out, "%zu:", field.size);
        fwrite(field.data, 1, field.size, out);
        fputc(',', out);
    }
    if (out && fclose(out) == 0)
        return (api_span){text, size};
    free(text);
    return (api_span){0};
}

/* Its comma becomes a NUL. It has no data if it is no netstring. */
static api_span take_field(char **at, const char *end) {
    char *colon;
    size_t size = strtoul(*at, &colon, 10);
    if (colon == *at || *colon != ':' || size >= (size_t)(end - colon - 1))
        return (api_span){0};
    colon[1 + size] = '\0';
    *at = colon + size + 2;
    return (api_span){colon + 1, size};
}

void *record_parse(api_span head, api_request *request) {
    size_t room = (head.size / strlen("0:,") + FIXED_FIELDS) * sizeof(api_span), count = 0;
    api_span *fields = calloc(room + head.size + 1, 1);
    if (!fields)
        return NULL;
    char *at = memcpy((char *)fields + room, head.data, head.size), *end = at + head.size;
    while (at < end && (fields[count] = take_field(&at, end)).data)
        count++;
    const route *r = at == end && count >= FIXED_FIELDS ? route_find(fields[0].data) : NULL;
    if (!r) {
        free(fields);
        return NULL;
    }
    *request = (api_request){.route = r->work,
                             .content_type = fields[1].size ? fields[1].data : NULL,
                             .accept = fields[2].size ? fields[2].data : NULL,
                             .parameters = (const api_parameter *)(fields + FIXED_FIELDS),
                             .parameter_count = (count - FIXED_FIELDS) / 2};
    return fields;
}

static void spell(const uint8_t *bytes, size_t count, char *out) {
    for (size_t k = 0; k < count; k++)
        out += sprintf(out, "%02x", bytes[k]);
}

static void finish(struct sha256_ctx *hash, char out[JOB_HASH_SIZE]) {
    uint8_t bytes[SHA256_DIGEST_SIZE];
    sha256_digest(hash, sizeof bytes, bytes);
    spell(bytes, sizeof bytes, out);
}

void record_hash(const char *text, char out[JOB_HASH_SIZE]) {
    struct sha256_ctx hash;
    sha256_init(&hash);
    sha256_update(&hash, strlen(text), (const uint8_t *)text);
    finish(&hash, out);
}

/* Each stretch between two boundaries, after its length. */
static void feed(struct sha256_ctx *hash, api_span bytes, api_span boundary) {
    for (const char *at = bytes.data, *end = at + bytes.size, *next; at; at = next ? next + boundary.size : NULL) {
        char length[24];
        next = boundary.size ? memmem(at, (size_t)(end - at), boundary.data, boundary.size) : NULL;
        size_t size = (size_t)((next ? next : end) - at);
        sha256_update(hash, (size_t)sprintf(length, "%zu%c", size, next ? '-' : ':'), (const uint8_t *)length);
        sha256_update(hash, size, (const uint8_t *)at);
    }
}

/* Digests are stored, so this must not change with the way that forms are read. */
static api_span boundary_of(const char *content_type) {
    const char *at = content_type ? strcasestr(content_type, "boundary=") : NULL;
    if (!at)
        return (api_span){0};
    at += strlen("boundary=");
    at += *at == '"';
    return (api_span){at, strcspn(at, "\";")};
}

void record_digest(const char *path, const api_request *request, char out[JOB_HASH_SIZE]) {
    struct sha256_ctx hash;
    api_span boundary = boundary_of(request->content_type), field;
    sha256_init(&hash);
    for (size_t k = 0; (field = field_at(path, request, k)).data; k++)
        feed(&hash, field, field.data == request->content_type ? boundary : (api_span){0});
    feed(&hash, request->body, boundary);
    finish(&hash, out);
}

bool record_new_id(char out[JOB_ID_SIZE]) {
    uint8_t bytes[JOB_ID_SIZE / 2];
    if (getrandom(bytes, sizeof bytes, 0) != sizeof bytes)
        return false;
    spell(bytes, sizeof bytes, out);
    return true;
}
