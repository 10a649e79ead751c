#include "api/request/forms.h"

#include <ctype.h>
#include <stdio.h>

enum { LONGEST_BOUNDARY = 200, LONGEST_HEAD = 8192 };

/* The value of a parameter in a header such as `form-data; name="b"`, or no data. */
static api_span parameter(api_span header, const char *name) {
    api_split(&header, ";");
    while (header.size > 0) {
        api_span key = api_trim(api_split(&header, "=")), value;
        header = api_trim(header);
        if (api_starts_with(header, "\"")) {
            api_split(&header, "\"");
            value = api_split(&header, "\"");
            api_split(&header, ";");
        } else {
            value = api_trim(api_split(&header, ";"));
        }
        if (api_matches(key, name))
            return value;
    }
    return (api_span){0};
}

/* Takes a part's header lines from `*part`, and returns the name that they give it. */
static api_span take_head(api_call *call, api_span *part) {
    api_span name = {0}, head = {part->data, API_MIN(part->size, LONGEST_HEAD)};
    for (api_span line = api_trim(api_split(&head, "\n")); line.size > 0; line = api_trim(api_split(&head, "\n"))) {
        if (api_starts_with(line, "Content-Disposition:"))
            name = parameter(line, "name");
        if (api_starts_with(line, "Content-Transfer-Encoding:") && memmem(line.data, line.size, "base64", 6))
            api_fail(call, API_MEDIA_TYPE, "A part is in base64. Send its bytes as they are.");
    }
    if (!name.data)
        api_fail(call, API_MALFORMED, "A part has no Content-Disposition with a name. With curl, use -F matrix=@FILE.");
    *part = api_between(head.data, api_end(*part));
    return name;
}

/* The next delimiter, which is a line of its own but for two closing dashes. */
static const char *find_delimiter(api_span text, api_span delimiter) {
    for (const char *at; (at = memmem(text.data, text.size, delimiter.data, delimiter.size));) {
        text = api_between(at + delimiter.size, api_end(text));
        if (text.size == 0 || api_is_space(*text.data) || api_starts_with(text, "--"))
            return at;
    }
    return NULL;
}

void api_read_multipart(api_call *call, api_span content_type, api_span body, api_field_taker *take, void *user) {
    api_span boundary = parameter(content_type, "boundary");
    if (boundary.size == 0 || boundary.size > LONGEST_BOUNDARY)
        api_fail(call, API_MALFORMED,
                 "The Content-Type multipart/form-data names no usable boundary. Let the client set that header.");
    char line[LONGEST_BOUNDARY + 4];
    api_span delimiter = {line, (size_t)snprintf(line, sizeof line, "\n--%.*s", (int)boundary.size, boundary.data)};
    const char *at = find_delimiter(body, (api_span){line + 1, delimiter.size - 1});
    for (at = at ? at + delimiter.size - 1 : NULL; at && !api_starts_with(api_between(at, api_end(body)), "--");) {
        api_span rest = api_between(at, api_end(body)), padding = api_split(&rest, "\n");
        const char *next = find_delimiter(rest, delimiter);
        if (!next)
            break;
        bool crlf = padding.size > 0 && api_end(padding)[-1] == '\r' && next > rest.data && next[-1] == '\r';
        api_span part = api_between(rest.data, next - crlf);
        api_point_at(call, NULL);
        api_span name = take_head(call, &part);
        take(call, user, name, part);
        api_tick(call, 256);
        at = next + delimiter.size;
    }
    api_point_at(call, NULL);
    if (!at || !api_starts_with(api_between(at, api_end(body)), "--"))
        api_fail(call, API_MALFORMED, "The multipart body ends without its closing boundary.");
}

bool api_is_urlencoded(api_span body) {
    api_span rest = {body.data, API_MIN(body.size, 64)}, name = api_split(&rest, "=");
    for (size_t i = 0; i < name.size; i++)
        if (!islower((unsigned char)name.data[i]) && name.data[i] != '_')
            return false;
    bool has_matrix = api_starts_with(name, "matri") || api_equals(name, "nonlinear");
    return name.size > 0 && name.size < API_MIN(body.size, 64) &&
           (has_matrix || api_find(body, "&matri") || api_find(body, "&nonlinear="));
}

/* curl -d sends what was typed. Brackets or spaces show that, and then a plus sign is a plus sign. */
static api_span unescape(api_call *call, api_span text) {
    bool typed = memchr(text.data, '[', text.size) || memchr(text.data, ' ', text.size);
    char *plain = API_NEW(call, char, text.size), *out = plain;
    for (const char *at = text.data; at < api_end(text); at++) {
        if (*at == '%' && api_end(text) - at > 2 && isxdigit((unsigned char)at[1]) && isxdigit((unsigned char)at[2])) {
            *out++ = (char)strtol((char[]){at[1], at[2], '\0'}, NULL, 16);
            at += 2;
        } else {
            *out++ = *at == '+' && !typed ? ' ' : *at;
        }
    }
    return api_between(plain, out);
}

void api_read_urlencoded(api_call *call, api_span body, api_field_taker *take, void *user) {
    while (body.size > 0) {
        api_span value = api_split(&body, "&"), name = api_split(&value, "=");
        if (name.size > 0)
            take(call, user, name, unescape(call, value));
        api_tick(call, value.size + 64);
    }
}
