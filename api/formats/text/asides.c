#include "api/formats/text/asides.h"

#include "api/formats/builder.h"
#include "api/formats/remarks.h"
#include "api/numbers.h"

static bool take_times(api_span *rest) {
    bool is_lone_x = api_starts_with(*rest, "x") && (rest->size == 1 || !api_is_letter(rest->data[1]));
    return !api_starts_with(*rest, "**") && (api_take(rest, "*") || api_take(rest, "\u00D7") ||
                                             api_take(rest, "\u00B7") || (is_lone_x && api_take(rest, "x")));
}

static bool ends_with_times(api_span text) {
    bool is_lone_x = api_ends_with(text, "x") && (text.size == 1 || !api_is_letter(api_end(text)[-2]));
    return is_lone_x || api_ends_with(text, "\u00D7") || api_ends_with(text, "\u00B7") ||
           (api_ends_with(text, "*") && !api_ends_with(text, "**"));
}

typedef struct {
    double value;
    api_span before, after; /* the rest of the line on each side, without blanks next to the number */
} number;

/* Digits within a word, as in x1 or V20, are part of a name; x1000 is not. */
static bool next_number(api_span line, const char **at, number *n) {
    enum { CONTEXT = 64, LEAST_FACTOR = 100 };
    for (const char *end = api_end(line); *at < end;) {
        const char *begin = *at;
        const char *stop = api_is_digit(*begin) ? api_read_double(begin, end, &n->value) : NULL;
        *at = stop ? stop : begin + 1;
        if (!stop)
            continue;
        n->before = api_between(begin - API_MIN(begin - line.data, CONTEXT), begin);
        bool in_word = n->before.size > 0 && (api_is_letter(begin[-1]) || begin[-1] == '_');
        bool glued =
            in_word && ends_with_times(n->before) && !api_ends_with(n->before, "0x") && n->value >= LEAST_FACTOR;
        n->before = api_trim(n->before);
        n->after = api_trim(api_head(api_between(stop, end), CONTEXT));
        if (!in_word || glued)
            return true;
    }
    return false;
}

static bool is_whole(double value) {
    return value == floor(value);
}

/* The first of two whole numbers with a sign of multiplication between them, unless the second is a power. */
static bool begins_a_size(number n, double *second) {
    api_span rest = n.after;
    if (!is_whole(n.value) || !take_times(&rest) || (rest = api_trim(rest)).size == 0 || !api_is_digit(*rest.data))
        return false;
    const char *stop = api_read_double(rest.data, api_end(rest), second);
    return stop && is_whole(*second) && !api_starts_with(api_between(stop, api_end(rest)), "^");
}

static bool is_power_of_ten(number n) {
    static const char *const RAISED[] = {"^",      "**",     "\u00B2", "\u00B3", "\u2074",
                                         "\u2075", "\u2076", "\u2079", "\u207B"};
    for (size_t k = 0; n.value == 10 && k < API_COUNT(RAISED); k++)
        if (api_starts_with(n.after, RAISED[k]))
            return true;
    return false;
}

/* "x 2" is rather a name than a product. */
static bool is_subscript(double value, bool beside_x) {
    enum { LARGEST = 99 };
    return beside_x && is_whole(value) && value <= LARGEST;
}

static bool may_be_a_factor(number n, bool speaks_of_scale) {
    enum { LEAST_UNIT = 100 };
    bool is_unit = (api_ends_with(n.before, " in") || api_matches(n.before, "in") || api_ends_with(n.before, "(in") ||
                    api_ends_with(n.before, "/") || api_ends_with(n.before, "per")) &&
                   n.value >= LEAST_UNIT && is_whole(log10(n.value));
    bool is_multiplied = !is_subscript(n.value, api_ends_with(n.before, "x") || api_starts_with(n.after, "x")) &&
                         (ends_with_times(n.before) || take_times(&n.after));
    return is_power_of_ten(n) || is_unit || (n.value != 0 && n.value != 1 && (speaks_of_scale || is_multiplied));
}

static bool mentions_any(api_span line, const char *stems) {
    char stem[16];
    for (api_span rest = api_span_of(stems); rest.size > 0;) {
        api_span word = api_split(&rest, "|");
        *(char *)mempcpy(stem, word.data, word.size) = '\0';
        if (api_mentions(line, stem))
            return true;
    }
    return false;
}

static bool may_scale(api_span line, size_t order) {
    enum { LONGEST_PROSE = 400 }; /* a longer line is searched for signs alone */
    api_span prose = api_head(line, LONGEST_PROSE);
    if (mentions_any(prose, "thousand|million|billion|000s"))
        return true;
    bool speaks_of_scale =
        mentions_any(prose, "scale|scaling|multipl|divide|times |units of|factor:|factor =|factor of");
    number n;
    double second;
    for (const char *at = line.data; next_number(line, &at, &n);) {
        if (begins_a_size(n, &second))
            next_number(line, &at, &n);
        else if (may_be_a_factor(n, speaks_of_scale && n.value != (double)order))
            return true;
    }
    return false;
}

void api_skip_comment(api_call *call, api_span line, size_t order) {
    api_tick(call, 16 * line.size);
    if (may_scale(line, order))
        api_doubt(call,
                  "The line \"%.*s\" may give a scale, and the entries were read without it. To apply a factor, put it "
                  "alone on the line above the matrix, as in \"1e3 *\".",
                  API_QUOTED(api_trim(line)));
}

static bool looks_like_a_row(api_span line, size_t order) {
    size_t numbers = 0, words = 0, sizes = 0;
    api_entry entry;
    while (line.size > 0) {
        api_span word = api_split(&line, " \t,;|:\"()[]");
        bool numeric = api_parse_entry(word, API_DECIMAL_UNKNOWN, &entry) == API_ENTRY_OK && !api_is_letter(*word.data);
        numbers += numeric;
        sizes += numeric && entry.value == (double)order;
        words += !numeric && word.size > 0;
    }
    return numbers > words && numbers > 1 && sizes < numbers;
}

void api_skip_title(api_call *call, api_span line, size_t order) {
    api_skip_comment(call, line, order);
    if (looks_like_a_row(line, order))
        api_doubt(call,
                  "The line \"%.*s\" was skipped, but may be a row of another table. Send one table, and nothing else.",
                  API_QUOTED(api_trim(line)));
}

bool api_parse_factor(api_span text, api_entry *factor) {
    enum { LONGEST = 100 };
    factor->literal.data = NULL;
    text = api_trim(text);
    while (text.size > 0 && api_is_one_of(api_end(text)[-1], ",; \t")) /* a spreadsheet's empty cells */
        text.size--;
    if (text.size > LONGEST || !ends_with_times(text))
        return false;
    bool beside_x = api_ends_with(text, "x");
    text.size -= api_end(text)[-1] & 0x80 ? 2 : 1;
    text.size -= api_ends_with(text, ".") && text.size > 1 && !api_is_digit(api_end(text)[-2]); /* MATLAB's .* */
    while (api_find(text, "="))
        api_split(&text, "=");
    text = api_trim(text);
    /* A live script's 10³ loses its superscript when it is copied, and 103 is no factor that anyone means. */
    bool is_flattened = (text.size == 3 || text.size == 4) && api_starts_with(text, "10") && api_end(text)[-1] != '0' &&
                        api_is_digit(api_end(text)[-1]) && (api_is_digit(text.data[2]) || text.data[2] == '-');
    if (is_flattened || text.size == 0 || api_is_among(text, "i j") ||
        api_parse_expression(text, API_DECIMAL_UNKNOWN, factor) != API_ENTRY_OK ||
        is_subscript(cabs(factor->value), beside_x))
        factor->literal.data = NULL;
    return factor->literal.data != NULL;
}

double api_stated_order(api_call *call, api_span titles) {
    number n, next;
    for (const char *at = titles.data; next_number(titles, &at, &n);) {
        bool named = api_ends_with(n.before, "rows =") || api_ends_with(n.before, "shape (") ||
                     api_ends_with(n.before, "size =");
        const char *ahead = at;
        if (!begins_a_size(n, &next.value) && !(named && next_number(titles, &ahead, &next)))
            continue;
        api_require_order(call, fmax(n.value, next.value), true);
        api_require_square(call, (size_t)n.value, (size_t)next.value);
        return n.value;
    }
    return 0;
}
