/* PKWARE's zip, read from its central directory, with the zip64 extensions. */
#include "api/formats/packing/packing.h"

#include <libdeflate.h>

enum { STORED = 0, DEFLATED = 8, BZIP2 = 12, ZSTD = 93, XZ = 95, ENCRYPTED = -1 };
enum { END_SIZE = 22, LOCATOR_SIZE = 20, END64_SIZE = 56, ENTRY_SIZE = 46, LOCAL_SIZE = 30, LONGEST_COMMENT = 0xFFFF };

bool api_is_zip(api_span bytes) {
    return bytes.size >= 4 && (memcmp(bytes.data, "PK\3\4", 4) == 0 || memcmp(bytes.data, "PK\5\6", 4) == 0);
}

static _Noreturn void refuse(api_call *call) {
    api_fail(call, API_MALFORMED, "The zip archive is damaged or cut short.");
}

static api_span within(api_call *call, api_span bytes, uint64_t offset, uint64_t size) {
    if (offset > bytes.size || size > bytes.size - offset)
        refuse(call);
    return (api_span){bytes.data + offset, size};
}

static const char *record(api_call *call, api_span bytes, uint64_t offset, size_t size, const char *signature) {
    const char *at = within(call, bytes, offset, size).data;
    if (memcmp(at, signature, 4) != 0)
        refuse(call);
    return at;
}

static api_span find_directory(api_call *call, api_span bytes) {
    size_t end = bytes.size - within(call, bytes, 0, END_SIZE).size;
    for (size_t tried = 0; end > 0 && tried < LONGEST_COMMENT && memcmp(bytes.data + end, "PK\5\6", 4) != 0; tried++)
        end--;
    const char *at = record(call, bytes, end, END_SIZE, "PK\5\6");
    if (end < LOCATOR_SIZE || memcmp(at - LOCATOR_SIZE, "PK\6\7", 4) != 0)
        return within(call, bytes, api_little_endian(at + 16, 4), api_little_endian(at + 12, 4));
    at = record(call, bytes, api_little_endian(at - LOCATOR_SIZE + 8, 8), END64_SIZE, "PK\6\6");
    return within(call, bytes, api_little_endian(at + 48, 8), api_little_endian(at + 40, 8));
}

/* Of the size, the packed size and the offset, those that are all ones stand in the extra field numbered 1. */
static void widen(api_call *call, api_span extra, uint64_t fields[3]) {
    while (extra.size >= 4) {
        api_span field = within(call, extra, 4, api_little_endian(extra.data + 2, 2));
        for (size_t k = 0, used = 0; k < 3 && api_little_endian(extra.data, 2) == 1; k++)
            if (fields[k] == UINT32_MAX)
                fields[k] = api_little_endian(within(call, field, 8 * used++, 8).data, 8);
        extra = api_after(extra, 4 + field.size);
    }
}

api_members api_list_zip(api_call *call, api_span bytes) {
    api_members members = {.call = call, .noun = "member"};
    size_t packed = 0;
    for (api_span rest = find_directory(call, bytes); rest.size > 0;) {
        const char *entry = record(call, rest, 0, ENTRY_SIZE, "PK\1\2");
        api_span name = within(call, rest, ENTRY_SIZE, api_little_endian(entry + 28, 2));
        api_span extra = within(call, rest, ENTRY_SIZE + name.size, api_little_endian(entry + 30, 2));
        uint64_t fields[3] = {api_little_endian(entry + 24, 4), api_little_endian(entry + 20, 4),
                              api_little_endian(entry + 42, 4)};
        widen(call, extra, fields);
        const char *local = record(call, bytes, fields[2], LOCAL_SIZE, "PK\3\4");
        uint64_t start = fields[2] + LOCAL_SIZE + api_little_endian(local + 26, 2) + api_little_endian(local + 28, 2);
        api_member member = {name, within(call, bytes, start, fields[1]), .size = fields[0]};
        member.method = entry[8] & 1 ? ENCRYPTED : (int)api_little_endian(entry + 10, 2);
        member.checksum = (uint32_t)api_little_endian(entry + 16, 4);
        packed += member.data.size;
        if (packed > bytes.size) /* members overlap, and would be read over and over */
            refuse(call);
        if (!api_ends_with(name, "/"))
            api_add_member(&members, member);
        rest = api_after(rest, ENTRY_SIZE + name.size + extra.size + api_little_endian(entry + 32, 2));
    }
    return members;
}

static api_span content_of(api_call *call, const api_member *member) {
    switch (member->method) {
    case STORED:
        return member->data;
    case DEFLATED:
        return api_inflate(call, member->data, API_BARE_DEFLATE, member->size);
    case BZIP2:
    case ZSTD:
    case XZ:
        return api_unpack(call, member->data);
    default:
        api_fail(call, API_MEDIA_TYPE, "\"%.*s\" %s. Pack it again with plain zip.", API_QUOTED(member->name),
                 member->method == ENCRYPTED ? "has a password" : "is packed by a method that is not read");
    }
}

api_span api_unzip(api_call *call, const api_member *member) {
    api_span content = content_of(call, member);
    api_tick(call, content.size);
    if (content.size != member->size || libdeflate_crc32(0, content.data, content.size) != member->checksum)
        refuse(call);
    return content;
}

api_span api_unzip_glimpse(api_call *call, const api_member *member, char out[API_GLIMPSE]) {
    return member->method == DEFLATED ? api_inflate_glimpse(call, member->data, API_BARE_DEFLATE, out)
                                      : content_of(call, member);
}
