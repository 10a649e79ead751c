#include "api/formats/text/prose.h"

#include "api/numbers.h"

static const char *const TIMES[] = {"*", "\u00D7", "\u00B7", "x"};

/* An x must be a word of its own, and two stars are a rule or a footnote's mark. */
static bool take_times(api_span *rest) {
    api_span after = *rest;
    for (size_t k = 0; k < API_COUNT(TIMES); k++)
        if (api_take(&after, TIMES[k]) && !api_starts_with(after, "*") &&
            !(api_is_letter(*rest->data) && after.size > 0 && api_is_letter(*after.data))) {
            *rest = api_trim_start(after);
            return true;
        }
    return false;
}

size_t api_final_times(api_span text) {
    for (size_t k = 0; k < API_COUNT(TIMES); k++) {
        api_span before = api_head(text, text.size - API_MIN(text.size, strlen(TIMES[k])));
        if (api_ends_with(text, TIMES[k]) && !api_ends_with(before, "*") &&
            !(api_is_letter(*TIMES[k]) && before.size > 0 && api_is_letter(api_end(before)[-1])))
            return strlen(TIMES[k]);
    }
    return 0;
}

typedef struct {
    double value;
    api_span text, before, after; /* the last two without what only parts cells */
} number;

static api_span without_separators(api_span text) {
    while (text.size > 0 && api_is_one_of(*text.data, " \t\",;"))
        text = api_after(text, 1);
    while (text.size > 0 && api_is_one_of(api_end(text)[-1], " \t\",;"))
        text.size--;
    return text;
}

/* Digits within a word, as in V20 or 0x20, are part of a name; but x10 may be a factor. */
static bool next_number(api_span line, const char **at, number *n) {
    enum { CONTEXT = 64 };
    for (const char *end = api_end(line); *at < end;) {
        const char *begin = *at, *stop = api_is_digit(*begin) ? api_read_double(begin, end, &n->value) : NULL;
        *at = stop ? stop : begin + 1;
        api_span before = api_between(begin - API_MIN(begin - line.data, CONTEXT), begin);
        bool in_word = before.size > 0 && (api_is_letter(begin[-1]) || begin[-1] == '_');
        if (!stop || (in_word && (!api_final_times(before) || api_ends_with(before, "0x"))))
            continue;
        n->text = api_between(begin, stop);
        n->before = without_separators(before);
        n->after = without_separators(api_head(api_between(stop, end), CONTEXT));
        return true;
    }
    return false;
}

static bool is_whole(double value) {
    return value == floor(value);
}

static bool is_raised(number n) {
    static const char *const RAISED[] = {"^",      "**",     "\u00B2", "\u00B3", "\u2074",
                                         "\u2075", "\u2076", "\u2079", "\u207B"};
    for (size_t k = 0; n.value == 10 && k < API_COUNT(RAISED); k++)
        if (api_starts_with(n.after, RAISED[k]))
            return true;
    return false;
}

static bool is_power_of_ten(double value) {
    return value > 0 && value != 1 && fabs(log10(value) - rint(log10(value))) < 1e-9;
}

/* Whether the number and the next are the sides of something, as in "3 x 3" and "0.3 x 0.5 m". */
static bool begins_a_size(number n, number *next) {
    api_span rest = n.after;
    if (api_take(&rest, "rows"))
        rest = api_trim_start(rest);
    const char *at = take_times(&rest) && rest.size > 0 && api_is_digit(*rest.data) ? rest.data : NULL;
    return at && next_number(rest, &at, next) && !is_raised(*next);
}

static api_span take_last_word(api_span *text) {
    while (text->size > 0 && api_is_one_of(api_end(*text)[-1], " :=,\"\t"))
        text->size--;
    const char *end = api_end(*text);
    while (text->size > 0 && api_is_letter(api_end(*text)[-1]))
        text->size--;
    return api_between(api_end(*text), end);
}

/* As in "scale: 2" and "multiply all values by 2". But "Factor 2" is a name. */
static bool follows_a_word_of_scale(number n) {
    enum { LARGEST_NAMED_FACTOR = 9 };
    api_span word = take_last_word(&n.before);
    if (api_matches(word, "factor") && is_whole(n.value) && n.value <= LARGEST_NAMED_FACTOR)
        return false;
    while (api_is_among(word, "by of is are all with values entries"))
        word = take_last_word(&n.before);
    return api_is_among(word,
                        "scale scaled scaling factor multiplier multiply multiplied divide divided times unit units");
}

/* A large power of ten where a unit would stand: "(1e6 N/m)", "in 1000", "per 100". */
static bool stands_as_a_unit(number n) {
    enum { LEAST_PLAIN = 1000 };
    api_span before = n.before, word = take_last_word(&before);
    bool is_per = api_is_among(word, "in per") || api_ends_with(n.before, "/");
    bool opens = n.before.size == 0 || api_is_one_of(api_end(n.before)[-1], "([#%");
    bool is_large = n.value >= LEAST_PLAIN || api_mentions(n.text, "e");
    return is_power_of_ten(n.value) && ((is_per && n.value > 10) || (opens && is_large));
}

/* "x 2" is rather a name than a product, and so is an "x 10" that comes after a ninth. */
static bool is_multiplied(number n) {
    enum { LARGEST_SUBSCRIPT = 99 };
    bool beside_x = api_ends_with(n.before, "x") || api_starts_with(n.after, "x");
    bool is_subscript =
        beside_x && is_whole(n.value) && n.value <= LARGEST_SUBSCRIPT && (n.value != 10 || api_find(n.before, "9"));
    return !is_subscript && (api_final_times(n.before) || take_times(&n.after));
}

static bool has_words_of_scale(api_span line) {
    enum { LONGEST_PROSE = 400 }; /* a longer line is searched for numbers alone */
    static const char *const WORDS[] = {"thousand", "million", "billion", "000s", "'000", "(E-", "(E+"};
    for (size_t k = 0; k < API_COUNT(WORDS); k++)
        if (api_mentions(api_head(line, LONGEST_PROSE), WORDS[k]))
            return true;
    line = without_separators(line);
    return api_ends_with(line, " *") || api_ends_with(line, " \u00D7");
}

bool api_may_give_a_scale(api_span line) {
    number n, next;
    for (const char *at = line.data; next_number(line, &at, &n);) {
        if (begins_a_size(n, &next))
            at = api_end(next.text);
        else if (is_raised(n) || stands_as_a_unit(n) ||
                 (n.value != 0 && n.value != 1 && (is_multiplied(n) || follows_a_word_of_scale(n))))
            return true;
    }
    return has_words_of_scale(line);
}

const char *api_find_size(api_span text, double sizes[2]) {
    number n, next;
    for (const char *at = text.data; next_number(text, &at, &n);) {
        bool named = api_ends_with(n.before, "rows =") || api_ends_with(n.before, "shape (") ||
                     api_ends_with(n.before, "size =");
        const char *ahead = at;
        if ((!begins_a_size(n, &next) && !(named && next_number(text, &ahead, &next))) || !is_whole(n.value) ||
            !is_whole(next.value))
            continue;
        sizes[0] = n.value;
        sizes[1] = next.value;
        return n.text.data;
    }
    return NULL;
}

double api_find_count(api_span text) {
    number n;
    for (const char *at = text.data; next_number(text, &at, &n);)
        if (api_ends_with(n.before, "nnz =") || api_starts_with(n.after, "stored") ||
            api_starts_with(n.after, "entries") || api_starts_with(n.after, "nonzero"))
            return n.value;
    return -1;
}
