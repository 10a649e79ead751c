#include "api/formats/text/asides.h"

#include "api/formats/builder.h"
#include "api/formats/remarks.h"
#include "api/formats/text/prose.h"

static void doubt_the_scale(api_call *call, api_span line) {
    api_doubt(call,
              "The line \"%.*s\" may give a scale, and the entries were read without it. Remove the line; and to "
              "apply a factor, put it alone above the matrix, as in \"1e3 *\".",
              API_QUOTED(api_trim(line)));
}

void api_skip_comment(api_call *call, api_span line) {
    api_tick(call, 16 * line.size);
    if (api_may_give_a_scale(line))
        doubt_the_scale(call, line);
}

/* A number alone, which can be neither a size nor a count. */
static bool is_a_bare_factor(api_span line) {
    api_entry entry;
    line = api_trim(line);
    if (line.size == 0 || api_is_letter(*line.data) ||
        api_parse_entry(line, API_DECIMAL_UNKNOWN, &entry) != API_ENTRY_OK)
        return false;
    return creal(entry.value) < 0 || entry.value != floor(creal(entry.value));
}

/* It has more numbers than words, where a year counts as a word. */
static bool looks_like_a_row(api_span line, size_t order) {
    enum { FIRST_YEAR = 1900, LAST_YEAR = 2100 };
    size_t numbers = 0, words = 0, explained = 0;
    api_entry entry;
    while (line.size > 0) {
        api_span word = api_split(&line, " \t,;|:\"()[]");
        bool numeric = api_parse_entry(word, API_DECIMAL_UNKNOWN, &entry) == API_ENTRY_OK && !api_is_letter(*word.data);
        bool is_year = numeric && word.size == 4 && creal(entry.value) >= FIRST_YEAR && creal(entry.value) <= LAST_YEAR;
        numbers += numeric && !is_year;
        explained += numeric && entry.value == (double)order;
        words += (!numeric || is_year) && word.size > 0;
    }
    return numbers > words && numbers > 1 && explained < numbers;
}

/* Where consoles put it: at the start, in a bracket, or after the name. */
static bool states_another_size(api_span line, size_t order) {
    double sizes[2];
    const char *at = api_find_size(line, sizes);
    api_span before = api_trim(api_between(line.data, at ? at : line.data));
    bool is_of_the_matrix =
        before.size == 0 ? api_mentions(line, "matrix") : api_equals(before, "[") || api_ends_with(before, "=");
    return at && order > 0 && is_of_the_matrix && (sizes[0] != (double)order || sizes[1] != (double)order);
}

void api_skip_title(api_call *call, api_span line, size_t order) {
    api_skip_comment(call, line);
    if (is_a_bare_factor(line))
        doubt_the_scale(call, line);
    if (looks_like_a_row(line, order))
        api_doubt(call,
                  "The line \"%.*s\" was skipped, but may be a row of another table. Send one table, and nothing else.",
                  API_QUOTED(api_trim(line)));
    if (states_another_size(api_head(line, API_ENTRY_LENGTH), order))
        api_doubt(call,
                  "The line \"%.*s\" states another size than the %zu by %zu that was read. Send the whole matrix.",
                  API_QUOTED(api_trim(line)), order, order);
}

/* Whether a plus or minus stands between terms, outside all brackets. */
static bool is_a_sum(api_span text) {
    long depth = 0;
    for (size_t k = 0, last = 0; k < text.size; k++) {
        depth += api_is_one_of(text.data[k], "({") - api_is_one_of(text.data[k], ")}");
        bool is_sign = api_is_one_of(text.data[k], "+-") || api_starts_with(api_after(text, k), "\u2212");
        if (is_sign && k > 0 && depth == 0 && !api_is_one_of(text.data[last], "eEdD^*/"))
            return true;
        last = api_is_space(text.data[k]) ? last : k;
    }
    return false;
}

bool api_parse_coefficient(api_span text, api_entry *factor) {
    text = api_trim(text);
    text = api_equals(text, "-") ? api_span_of("-1") : text;
    if (is_a_sum(text) || api_parse_expression(text, API_DECIMAL_UNKNOWN, factor) != API_ENTRY_OK)
        factor->literal.data = NULL;
    return factor->literal.data != NULL;
}

/* A live script's 10³ loses its superscript when it is copied, and 103 is no factor that anyone means. */
static bool is_flattened(api_span text) {
    return api_take(&text, "10") && text.size > 0 && text.size <= 2 && api_is_one_of(*text.data, "-123456789") &&
           api_is_one_of(api_end(text)[-1], "123456789");
}

bool api_parse_factor(api_span text, api_entry *factor) {
    enum { LONGEST = 100 };
    factor->literal.data = NULL;
    while (text.size > 0 && api_is_one_of(api_end(text)[-1], ",; \t")) /* a spreadsheet's empty cells */
        text.size--;
    if (api_trim(text).size > LONGEST || !api_final_times(text) ||
        (api_ends_with(text, "x") && !api_may_give_a_scale(text)))
        return false;
    text.size -= api_final_times(text);
    text.size -= api_ends_with(text, ".") && text.size > 1 && !api_is_digit(api_end(text)[-2]); /* MATLAB's .* */
    while (api_find(text, "="))
        api_split(&text, "=");
    text = api_trim(text);
    return !is_flattened(text) && !api_is_among(text, "i j -") && api_parse_coefficient(text, factor);
}

double api_stated_order(api_call *call, api_span titles) {
    double sizes[2];
    if (!api_find_size(titles, sizes))
        return 0;
    api_require_order(call, fmax(sizes[0], sizes[1]), true);
    api_require_square(call, (size_t)sizes[0], (size_t)sizes[1]);
    return sizes[0];
}

void api_check_stated_count(api_call *call, api_span titles, size_t count) {
    double stated = api_find_count(titles);
    if (stated >= 0 && stated != (double)count)
        api_fail(call, API_MALFORMED, "The title states %.0f entries, and %zu follow it.", stated, count);
}
