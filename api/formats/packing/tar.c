/* POSIX and GNU tar: blocks of 512 bytes, each file under a header. */
#include "api/formats/packing/packing.h"

enum { BLOCK = 512, NAME_SIZE = 100, SIZE_AT = 124, SIZE_DIGITS = 12, TYPE_AT = 156, MAGIC_AT = 257, PREFIX_AT = 345 };
enum { PREFIX_SIZE = 155 };

bool api_is_tar(api_span bytes) {
    return bytes.size >= BLOCK && memcmp(bytes.data + MAGIC_AT, "ustar", 5) == 0 && bytes.data[MAGIC_AT - 1] == '\0';
}

static api_span padded(const char *at, size_t room) {
    return (api_span){at, strnlen(at, room)};
}

static size_t size_of(const char *header) {
    size_t size = 0;
    api_span digits = api_trim(padded(header + SIZE_AT, SIZE_DIGITS));
    for (size_t k = 0; k < digits.size; k++) {
        if (digits.data[k] < '0' || digits.data[k] > '7')
            return SIZE_MAX;
        size = 8 * size + (size_t)(digits.data[k] - '0');
    }
    return size;
}

static api_span name_of(api_call *call, const char *header) {
    api_span name = padded(header, NAME_SIZE), prefix = padded(header + PREFIX_AT, PREFIX_SIZE);
    if (header[MAGIC_AT + 5] != '\0' || prefix.size == 0) /* GNU's header has no prefix */
        return name;
    return api_span_of(api_format_text(call, "%.*s/%.*s", (int)prefix.size, prefix.data, (int)name.size, name.data));
}

/* The path among an extended header's lines, which read as "19 path=model/K.mtx". */
static api_span extended_name(api_span lines) {
    const char *found = api_find(lines, " path=");
    api_span rest = api_between(found ? found + strlen(" path=") : api_end(lines), api_end(lines));
    return api_take_line(&rest);
}

api_members api_list_tar(api_call *call, api_span bytes) {
    api_members members = {.call = call, .noun = "member"};
    api_span long_name = {0};
    while (bytes.size > 0 && bytes.data[0] != '\0') {
        size_t size = api_is_tar(bytes) ? size_of(bytes.data) : SIZE_MAX;
        if (size == SIZE_MAX || size > bytes.size - BLOCK)
            api_fail(call, API_MALFORMED, "The tar archive is damaged or cut short.");
        char type = bytes.data[TYPE_AT];
        api_span data = {bytes.data + BLOCK, size}, name = long_name.size ? long_name : name_of(call, bytes.data);
        api_take(&name, "./");
        if (type == '0' || type == '\0')
            api_add_member(&members, (api_member){name, data, .size = size});
        long_name = type == 'L' ? padded(data.data, size) : type == 'x' ? extended_name(data) : (api_span){0};
        bytes = api_after(bytes, BLOCK + (size + BLOCK - 1) / BLOCK * BLOCK);
        api_tick(call, BLOCK);
    }
    return members;
}
