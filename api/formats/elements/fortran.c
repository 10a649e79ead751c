#include "api/formats/elements/fortran.h"

#include "api/formats/remarks.h"
#include "api/numbers.h"

static int take_digits(api_span *rest) {
    int value = 0;
    for (int k = 0; k < 4 && rest->size > 0 && api_is_digit(*rest->data); k++, *rest = api_after(*rest, 1))
        value = 10 * value + (*rest->data - '0');
    *rest = api_trim(*rest);
    return value;
}

api_descriptor api_parse_descriptor(api_span text) {
    api_descriptor d = {0};
    text = api_trim(text);
    bool negative = api_take(&text, "-");
    int count = take_digits(&text);
    if (api_take(&text, "P")) {
        d.scale = negative ? -count : count;
        api_take(&text, ",");
        text = api_trim(text);
        take_digits(&text);
    }
    api_take(&text, "(");
    if (!api_take(&text, "ES") && !api_take(&text, "I") && !api_take(&text, "E") && !api_take(&text, "D") &&
        !api_take(&text, "F") && !api_take(&text, "G"))
        return d;
    d.width = take_digits(&text);
    d.decimals = api_take(&text, ".") ? take_digits(&text) : 0;
    return d;
}

/* Old compilers write a blank for an exponent's plus sign. */
static api_span take_word(api_span *rest) {
    *rest = api_trim_start(*rest);
    const char *at = rest->data, *end = api_end(*rest);
    while (at < end && (!api_is_space(*at) || api_is_one_of(at[-1], "EeDd")))
        at++;
    api_span word = api_between(rest->data, at);
    *rest = api_between(at, end);
    return word;
}

api_fields_of_line api_fortran_line(api_span line, int width) {
    for (api_span rest = line; rest.size > 0;)
        if (take_word(&rest).size > (size_t)width)
            return (api_fields_of_line){line, (size_t)width};
    return (api_fields_of_line){line, 0};
}

api_span api_fortran_field(api_fields_of_line *line) {
    if (line->width == 0)
        return take_word(&line->rest);
    api_span field = api_trim(api_head(line->rest, line->width));
    line->rest = api_after(line->rest, line->width);
    return field;
}

void api_remark_on_cut(api_call *call, api_span text, size_t margin, size_t width) {
    size_t length = 0;
    while (length < text.size && !api_is_line_end(text.data[text.size - length - 1]))
        length++;
    if (length > margin && (length - margin) % width != 0 && !api_is_space(api_end(text)[-1]))
        api_doubt(call,
                  "The file ends within a field and without a line end, so its last number may be cut short. If it "
                  "is whole, add the line end.");
}

bool api_parse_whole(api_span field, long *value) {
    enum { MOST_DIGITS = 18 };
    bool negative = field.size > 0 && *field.data == '-';
    field = api_after(field, field.size > 0 && api_is_one_of(*field.data, "+-"));
    long digits = 0;
    for (size_t k = 0; k < field.size; k++) {
        if (k == MOST_DIGITS || !api_is_digit(field.data[k]))
            return false;
        digits = 10 * digits + (field.data[k] - '0');
    }
    *value = negative ? -digits : digits;
    return field.size > 0;
}

long api_read_whole(api_call *call, api_span field, long least, long most, const char *what) {
    long value;
    if (!api_parse_whole(field, &value))
        api_fail_at(call, API_MALFORMED, field.data, "found \"%.*s\" where %s should be.", API_QUOTED(field), what);
    if (value < least || value > most)
        api_fail_at(call, API_INVALID_MATRIX, field.data, "%s is %ld, outside %ld to %ld.", what, value, least, most);
    return value;
}

void api_read_real(api_call *call, api_span field, api_entry *entry) {
    enum { LONGEST = 100 };
    char *out = entry->spelling;
    for (const char *at = field.data; at < api_end(field) && field.size <= LONGEST; at++) {
        if (api_is_one_of(*at, "+-") && out > entry->spelling && out[-1] != 'e')
            *out++ = 'e';
        if (*at != ' ' && *at != '+')
            *out++ = api_is_one_of(*at, "EDd") ? 'e' : *at;
    }
    double value;
    entry->literal = api_between(entry->spelling, out);
    if (out == entry->spelling || api_read_double(entry->spelling, out, &value) != out)
        api_fail_at(call, API_MALFORMED, field.data, "found \"%.*s\" where a number should be.", API_QUOTED(field));
    if (!isfinite(value))
        api_refuse_entry(call, field, API_ENTRY_NOT_FINITE);
    entry->value = value;
}
