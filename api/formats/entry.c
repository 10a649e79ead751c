#include "api/formats/entry.h"

#include "api/numbers.h"

typedef struct {
    const char *at, *end;
    api_decimal decimal;
    char *out; /* where the plain spelling goes on */
} scanner;

size_t api_space_length(const char *at, const char *end) {
    static const char *const WIDE[] = {"\u00A0", "\u2009", "\u202F", "\u2007", "\u200B", "\u3000", "\uFEFF"};
    if (at == end || (unsigned char)*at < 0x80)
        return at < end && api_is_space(*at);
    for (size_t i = 0; i < API_COUNT(WIDE); i++)
        if (api_starts_with(api_between(at, end), WIDE[i]))
            return strlen(WIDE[i]);
    return 0;
}

static void skip_spaces(scanner *s) {
    for (size_t length; (length = api_space_length(s->at, s->end)) > 0;)
        s->at += length;
}

static bool take(scanner *s, const char *text) {
    bool found = api_starts_with(api_between(s->at, s->end), text);
    s->at += found ? strlen(text) : 0;
    return found;
}

static bool at_digit(const scanner *s) {
    return s->at < s->end && api_is_digit(*s->at);
}

/* Returns −1, +1, or 0 for no sign. */
static int take_sign(scanner *s) {
    return take(s, "-") || take(s, "\u2212") || take(s, "\u2013") || take(s, "\u2011") ? -1 : take(s, "+");
}

static size_t copy_digits(scanner *s) {
    const char *first = s->at;
    while (at_digit(s))
        *s->out++ = *s->at++;
    return (size_t)(s->at - first);
}

/* A separator counts only before exactly three digits. */
static bool take_group(scanner *s) {
    scanner ahead = *s;
    size_t space = api_space_length(s->at, s->end);
    ahead.at += space;
    if (!space && !take(&ahead, s->decimal == API_DECIMAL_COMMA ? "." : ",") && !take(&ahead, "'") &&
        !take(&ahead, "\u2019"))
        return false;
    if (copy_digits(&ahead) != 3)
        return false;
    *s = ahead;
    return true;
}

/* Fortran writes D for E, and leaves the letter out before three digits; Mathematica writes *^. */
static void take_exponent(scanner *s, bool after_fraction) {
    scanner ahead = *s;
    bool marked = take(&ahead, "e") || take(&ahead, "d") || take(&ahead, "q") || take(&ahead, "*^");
    int sign = take_sign(&ahead);
    *ahead.out++ = 'e';
    *ahead.out++ = sign < 0 ? '-' : '+';
    size_t digits = copy_digits(&ahead);
    if (marked ? digits > 0 : after_fraction && sign && digits == 3 && ahead.at[-3] != '0' && ahead.at == ahead.end)
        *s = ahead;
}

static bool take_decimal(scanner *s, double *value) {
    const char *spelled = s->out;
    size_t whole = copy_digits(s), fraction = 0;
    if (s->decimal != API_DECIMAL_UNKNOWN && whole >= 1 && whole <= 3 && *spelled != '0')
        while (take_group(s))
            continue;
    if (take(s, s->decimal == API_DECIMAL_COMMA ? "," : ".")) {
        *s->out++ = '.';
        fraction = copy_digits(s);
    }
    if (whole + fraction == 0)
        return false;
    if (take(s, "`")) /* Mathematica's mark of precision */
        while (at_digit(s) || (s->at < s->end && *s->at == '.'))
            s->at++;
    take_exponent(s, fraction > 2);
    return api_read_double(spelled, s->out, value) == s->out;
}

static bool take_unit(scanner *s) {
    return take(s, "im") || take(s, "i") || take(s, "j");
}

/* [number] [[*] unit] [/ number] [* unit]: such as 2, 1/3, 2i, I/2 or 1/2*i. Plain 1/2i means different things in
 * different languages, and is not read. */
static bool take_term(scanner *s, double *value, bool *imaginary) {
    *value = 1;
    bool bracketed = take(s, "("), number = take_decimal(s, value);
    skip_spaces(s);
    bool times = number && take(s, "*");
    skip_spaces(s);
    if (!number)
        *s->out++ = '1';
    *imaginary = take_unit(s);
    if ((!number && !*imaginary) || (times && !*imaginary) || (bracketed && !(*imaginary && take(s, ")"))))
        return false;
    skip_spaces(s);
    if (!take(s, "/"))
        return true;
    take(s, "/"); /* Julia doubles it */
    double divisor;
    *s->out++ = '/';
    skip_spaces(s);
    if (!take_decimal(s, &divisor))
        return false;
    *value = isfinite(divisor) ? *value / divisor : NAN;
    if (!*imaginary && (take(s, "*") || take(s, " ")))
        *imaginary = take_unit(s);
    return true;
}

static bool take_signed_term(scanner *s, bool sign_needed, double *value, bool *imaginary) {
    skip_spaces(s);
    int sign = take_sign(s);
    *s->out++ = sign < 0 ? '-' : '+';
    skip_spaces(s);
    if ((sign_needed && !sign) || !take_term(s, value, imaginary))
        return false;
    *value *= sign < 0 ? -1 : 1;
    skip_spaces(s);
    return true;
}

/* One or two terms; in parentheses also Fortran's (re, im). A lone number in parentheses is negative to an accountant
 * and positive to anyone else, and is not read. */
static bool take_entry(scanner *s, api_entry *entry) {
    bool enclosed = *s->at == '(' && s->end[-1] == ')' && s->end - s->at > 1, seen[2] = {false}, imaginary;
    double parts[2] = {0}, value;
    s->at += enclosed;
    s->end -= enclosed;
    s->decimal = enclosed && s->decimal == API_DECIMAL_POINT ? API_DECIMAL_UNKNOWN : s->decimal;
    entry->literal = api_span_of("0");
    for (int k = 0; k < 2 && (k == 0 || s->at < s->end); k++) {
        const char *spelled = s->out;
        bool paired = k == 1 && enclosed && take(s, ",");
        if (!take_signed_term(s, k == 1 && !paired, &value, &imaginary) || (paired && imaginary))
            return false;
        imaginary = imaginary || paired;
        if (seen[imaginary])
            return false;
        seen[imaginary] = true;
        parts[imaginary] = value;
        if (imaginary)
            s->out = mempcpy(s->out, "*i", 2);
        else
            entry->literal = api_between(spelled, s->out);
    }
    entry->value = CMPLX(parts[0], parts[1]);
    if (parts[1] != 0)
        entry->literal = api_between(entry->spelling, s->out);
    return s->at == s->end && (!enclosed || seen[1] || memchr(entry->literal.data, '/', entry->literal.size));
}

static bool names_no_number(api_span text) {
    static const char *const NAMES[] = {"inf", "infinity", "nan", "\u221E"};
    scanner s = {.at = text.data, .end = api_end(text)};
    take_sign(&s);
    for (size_t i = 0; i < API_COUNT(NAMES); i++)
        if (api_matches(api_between(s.at, s.end), NAMES[i]))
            return true;
    return false;
}

api_entry_status api_parse_entry(api_span text, api_decimal decimal, api_entry *entry) {
    double plain;
    if (decimal != API_DECIMAL_COMMA && api_read_double(text.data, api_end(text), &plain) == api_end(text)) {
        entry->value = plain;
        entry->literal = text;
        return isfinite(plain) ? API_ENTRY_OK : API_ENTRY_NOT_FINITE;
    }
    text = api_trim(text);
    scanner s = {text.data, api_end(text), decimal, entry->spelling};
    skip_spaces(&s);
    if (s.at == s.end)
        return API_ENTRY_EMPTY;
    if (text.size > API_ENTRY_LENGTH - 16 || !take_entry(&s, entry))
        return names_no_number(text) ? API_ENTRY_NOT_FINITE : API_ENTRY_UNREADABLE;
    return isfinite(creal(entry->value)) && isfinite(cimag(entry->value)) ? API_ENTRY_OK : API_ENTRY_NOT_FINITE;
}

/* NumPy 2 prints np.float64(2.5) for 2.5. */
static api_span unwrapped(api_span text) {
    api_span inner = text, type = api_take(&inner, "np.") ? api_split(&inner, "(") : (api_span){text.data, 0};
    bool is_type = api_starts_with(type, "float") || api_starts_with(type, "int") || api_starts_with(type, "complex");
    return is_type && api_ends_with(inner, ")") ? api_head(inner, inner.size - 1) : text;
}

static api_entry_status parse_percentage(api_span number, api_decimal decimal, api_entry *entry) {
    api_entry_status status = api_parse_entry(number, decimal, entry);
    if (status != API_ENTRY_OK || cimag(entry->value) != 0 || entry->literal.size > API_ENTRY_LENGTH)
        return API_ENTRY_UNREADABLE;
    char *end = (char *)memmove(entry->spelling, entry->literal.data, entry->literal.size) + entry->literal.size;
    entry->literal = api_between(entry->spelling, stpcpy(end, "/100"));
    eig_evaluate(entry->literal.data, entry->literal.size, &entry->value, &(eig_syntax_error){0});
    return API_ENTRY_OK;
}

static bool is_an_accountants_negative(api_span text) {
    api_entry entry;
    return api_take(&text, "(") && api_ends_with(text, ")") && text.size > 1 && api_is_digit(*text.data) &&
           api_parse_entry(api_head(text, text.size - 1), API_DECIMAL_UNKNOWN, &entry) == API_ENTRY_OK;
}

api_entry_status api_parse_expression(api_span text, api_decimal decimal, api_entry *entry) {
    api_entry_status status = api_parse_entry(text, decimal, entry);
    if (status != API_ENTRY_UNREADABLE)
        return status;
    text = api_trim(text);
    if (api_is_among(text, "true np.True_"))
        return api_parse_entry(api_span_of("1"), decimal, entry);
    if (api_is_among(text, "false np.False_ \u22C5")) /* the dot is Julia's zero */
        return api_parse_entry(api_span_of("0"), decimal, entry);
    if (api_ends_with(text, "%"))
        return parse_percentage(api_head(text, text.size - 1), decimal, entry);
    if (unwrapped(text).size < text.size)
        return api_parse_entry(unwrapped(text), decimal, entry);
    /* Expressions know neither decimal commas nor the points that then part thousands. */
    if (is_an_accountants_negative(text) || (decimal == API_DECIMAL_COMMA && api_find(text, ".")) ||
        !eig_evaluate(text.data, text.size, &entry->value, &(eig_syntax_error){0}))
        return API_ENTRY_UNREADABLE;
    entry->literal = text;
    return isfinite(creal(entry->value)) && isfinite(cimag(entry->value)) ? API_ENTRY_OK : API_ENTRY_NOT_FINITE;
}

void api_join_parts(api_entry *real, const api_entry *imaginary) {
    real->value += I * imaginary->value;
    size_t size = real->literal.size;
    if (imaginary->value == 0)
        return;
    if (size + imaginary->literal.size > API_ENTRY_LENGTH) {
        real->literal = api_span_of("?"); /* which no exact method takes */
        return;
    }
    char *end = (char *)memmove(real->spelling, real->literal.data, size) + size;
    end = stpcpy(mempcpy(stpcpy(end, "+("), imaginary->literal.data, imaginary->literal.size), ")*i");
    real->literal = api_between(real->spelling, end);
}

const char *api_entry_fault(api_call *call, api_entry_status status, api_span text) {
    if (status == API_ENTRY_EMPTY)
        return "is an empty cell. Fill in every entry, also the zeros; only a whole triangle may be left out.";
    if (status == API_ENTRY_NOT_FINITE)
        return "is not a finite number that a double can hold.";
    if (api_find(text, "...") || api_find(text, "\u2026") || api_find(text, "\u22EE") || api_find(text, "dots"))
        return "stands for entries that were left out in printing. Save the whole matrix, with numpy.save or savetxt.";
    eig_syntax_error error = {0};
    if (api_find(text, "(") || api_find(text, "\\") || api_find(text, "/") || api_find(text, "^"))
        eig_evaluate(text.data, text.size, &(eig_complex){0}, &error);
    if (error.reason && error.offset > 0)
        return api_format_text(call, "is not a number: after \"%.*s\", %s.",
                               API_QUOTED(api_after(api_head(text, error.offset), API_MAX(error.offset, 40) - 40)),
                               error.reason);
    return "is not a number. Write a decimal such as -1.5e3, a fraction such as 1/3, or a complex number such as 1+2i.";
}

void api_refuse_entry(api_call *call, api_span text, api_entry_status status) {
    api_fail_at(call, api_entry_code(status), text.data, "\"%.*s\" %s", API_QUOTED(text),
                api_entry_fault(call, status, text));
}

void api_read_entry(api_call *call, api_span text, api_entry *entry) {
    api_entry_status status = api_parse_entry(text, API_DECIMAL_UNKNOWN, entry);
    if (status != API_ENTRY_OK)
        api_refuse_entry(call, text, status);
}

void api_read_expression(api_call *call, api_span text, api_entry *entry) {
    api_entry_status status = api_parse_expression(text, API_DECIMAL_UNKNOWN, entry);
    if (status != API_ENTRY_OK)
        api_refuse_entry(call, text, status);
}
