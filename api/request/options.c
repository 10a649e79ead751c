#include "api/request/options.h"

#include "api/formats/entry.h"
#include "api/formats/json/scan.h"
#include "api/numbers.h"
#include "api/request/suggest.h"

#include <ctype.h>
#include <jansson.h>
#include <limits.h>
#include <stdio.h>

typedef enum {
    NAME,
    TEXT,
    CHOICE,
    SWITCH,
    ANSWER,
    COUNT,
    LONG_COUNT,
    POSITIVE,
    SHIFT,
    INTERVAL,
    BAND,
    INDICES,
    VECTORS,
    TRACE,
    SOURCE,
    SOURCES
} kind;

typedef struct {
    const char *name;
    unsigned routes;
    kind kind;
    size_t offset, size;
    const char *choices; /* of an enumeration, whose values count from 1 */
} option;

enum { EIGEN = 1 << API_EIGEN, BATCH = 1 << API_BATCH, ANALYZE = 1 << API_ANALYZE, REDUCE = 1 << API_REDUCE };
enum { SOLVING = EIGEN | BATCH, ALL = SOLVING | ANALYZE | REDUCE, LONGEST_VALUE = 400 };

#define AT(member) offsetof(api_fields, member), sizeof((api_fields *)NULL)->member

static const option OPTIONS[] = {
    {"matrix", ALL & ~BATCH, SOURCE, AT(matrix), NULL},
    {"b", EIGEN | ANALYZE, SOURCE, AT(b), NULL},
    {"matrix_polynomial", EIGEN, SOURCES, AT(polynomial), NULL},
    {"nonlinear", EIGEN, SOURCES, AT(nonlinear), NULL},
    {"function", EIGEN, SOURCES, AT(functions), NULL},
    {"matrices", BATCH, SOURCES, AT(matrices), NULL},
    {"method", SOLVING, NAME, AT(method), NULL},
    {"variant", SOLVING, NAME, AT(variant), NULL},
    {"engine", EIGEN, CHOICE, AT(engine), "builtin, slepc"},
    {"reduction", SOLVING | REDUCE, CHOICE, AT(core.reduction), "householder, givens"},
    {"deflation", SOLVING, CHOICE, AT(core.deflation), "orthogonalization, householder"},
    {"count", SOLVING, COUNT, AT(core.count), NULL},
    {"which", SOLVING, CHOICE, AT(core.which),
     "smallest, largest, smallest_magnitude, largest_magnitude, nearest, smallest_imaginary, largest_imaginary"},
    {"shift", SOLVING, SHIFT, AT(core.shift), NULL},
    {"within", SOLVING, POSITIVE, AT(core.within), NULL},
    {"interval", SOLVING, INTERVAL, AT(core.interval), NULL},
    {"indices", SOLVING, INDICES, AT(core.indices), NULL},
    {"modal", SOLVING, SWITCH, AT(core.modal), NULL},
    {"frequencies", SOLVING, BAND, AT(core.frequencies), NULL},
    {"directions", EIGEN, SOURCE, AT(directions), NULL},
    {"vectors", SOLVING, VECTORS, AT(core.vectors), NULL},
    {"left_vectors", SOLVING, SWITCH, AT(core.left_vectors), NULL},
    {"normalize", SOLVING, CHOICE, AT(core.normalize), "unit, max, b"},
    {"start", SOLVING, SOURCE, AT(start), NULL},
    {"tolerance", SOLVING, POSITIVE, AT(core.tolerance), NULL},
    {"max_iterations", SOLVING, LONG_COUNT, AT(core.max_iterations), NULL},
    {"b_cutoff", SOLVING, POSITIVE, AT(core.b_cutoff), NULL},
    {"symmetrize", ALL, SWITCH, AT(core.symmetrize), NULL},
    {"trace", SOLVING | REDUCE, TRACE, AT(core.trace), "none, summary, full"},
    {"max_trace_steps", SOLVING | REDUCE, COUNT, AT(max_trace_steps), NULL},
    {"error_bounds", SOLVING, SWITCH, AT(core.error_bounds), NULL},
    {"certify", SOLVING, SWITCH, AT(core.certify), NULL},
    {"exact", SOLVING, SWITCH, AT(core.exact), NULL},
    {"digits", SOLVING | REDUCE, COUNT, AT(core.digits), NULL},
    {"points", ANALYZE, SOURCE, AT(points), NULL},
    {"form", REDUCE, CHOICE, AT(form), "tridiagonal, hessenberg, frobenius, schur, jordan"},
    {"timeout", ALL, POSITIVE, AT(timeout), NULL},
    {"format", ALL, CHOICE, AT(format), "json, text, csv, npz, latex"},
    {"decimal", ALL, CHOICE, AT(how.decimal), "point, comma"},
    {"variable", ALL, TEXT, AT(variable), NULL},
    {"b_variable", EIGEN | ANALYZE, TEXT, AT(b_variable), NULL},
    {"layout", ALL, CHOICE, AT(how.layout), "table, triplets, edges"},
    {"mirror", ALL, ANSWER, AT(how.mirror), NULL},
    {"graph", ALL, CHOICE, AT(how.graph), "laplacian, normalized_laplacian"},
};

const char *api_option_name(api_route route, int index, bool *is_switch) {
    for (const option *o = OPTIONS; o < OPTIONS + API_COUNT(OPTIONS); o++)
        if (o->routes >> route & 1 && index-- == 0) {
            *is_switch = o->kind == SWITCH || o->kind == ANSWER;
            return o->name;
        }
    return NULL;
}

static const option *find(api_call *call, api_span name) {
    unsigned route = 1U << call->request->route;
    api_point_at(call, NULL);
    api_descend(call, name);
    for (const option *o = OPTIONS; o < OPTIONS + API_COUNT(OPTIONS); o++)
        if (o->routes & route && api_equals(name, o->name))
            return o;
    api_refuse_field(call, name);
}

static _Noreturn void refuse(api_call *call, const option *o, api_span text) {
    static const char *const WANTED[] = {[NAME] = "a name",
                                         [TEXT] = "a name of at most 255 bytes",
                                         [CHOICE] = "one of ",
                                         [ANSWER] = "true or false",
                                         [SWITCH] = "true or false",
                                         [COUNT] = "a whole number from 1",
                                         [LONG_COUNT] = "a whole number from 1",
                                         [POSITIVE] = "a positive number",
                                         [SHIFT] = "a finite real or complex number, such as 2.5 or \"1+2i\"",
                                         [INTERVAL] = "two numbers, [low, high]",
                                         [BAND] = "two numbers in hertz, [low, high]",
                                         [INDICES] = "two whole numbers from 0, [first, last]",
                                         [VECTORS] = "true, false or a number of vectors",
                                         [TRACE] = "true, false or one of "};
    const char *quote = api_starts_with(text, "\"") ? "" : "\"";
    api_fail(call, API_INVALID_OPTION, "%s must be %s%s, not %s%.*s%s.", o->name, WANTED[o->kind],
             o->choices ? o->choices : "", quote, API_QUOTED(text), quote);
}

/* The place of a name in a list such as "a, b, c", from 1; or 0. */
static int choice_of(api_span text, const char *choices) {
    api_span rest = api_span_of(choices);
    for (int value = 1; rest.size > 0; value++) {
        api_span choice = api_trim(api_split(&rest, ","));
        if (choice.size == text.size && strncasecmp(choice.data, text.data, text.size) == 0)
            return value;
    }
    return 0;
}

/* 1, 0, or −1 for neither. A switch without a value is on. */
static int truth_of(api_span text, bool digits_too) {
    int place = text.size ? choice_of(text, digits_too ? "true, false, yes, no, on, off, 1, 0" : "true, false") : 1;
    return place ? place % 2 : -1;
}

/* NaN for what is not a real number. An interval may be open at an end. */
static double real_of(api_span text) {
    api_entry entry;
    text = api_trim(text);
    if (choice_of(text, "inf, +inf, infinity, -inf, -infinity"))
        return *text.data == '-' ? -INFINITY : INFINITY;
    return api_parse_entry(text, API_DECIMAL_UNKNOWN, &entry) == API_ENTRY_OK && cimag(entry.value) == 0
               ? creal(entry.value)
               : NAN;
}

/* A whole number, cut off at `most`; −1 for anything else. */
static long whole_of(api_span text, double most) {
    double value = real_of(text);
    return value >= 0 && isfinite(value) && value == floor(value) ? (long)fmin(value, most) : -1;
}

static bool parse_pair(const option *o, api_span text, void *value) {
    if (text.size >= 2 && *text.data == '[' && api_end(text)[-1] == ']')
        text = (api_span){text.data + 1, text.size - 2};
    api_span parts[2] = {api_split(&text, ",")};
    parts[1] = text;
    for (int k = 0; k < 2; k++)
        if (o->kind != INDICES ? isnan(((double *)value)[k] = real_of(parts[k]))
                               : (((int *)value)[k] = (int)whole_of(parts[k], INT_MAX)) < 0)
            return false;
    return true;
}

/* A plus sign in a query arrives as a space, so "1 2i" is tried as "1+2i". */
static bool parse_shift(api_span text, eig_complex *value) {
    char restored[LONGEST_VALUE];
    api_entry entry;
    for (size_t i = 0; i < text.size; i++)
        restored[i] = text.data[i] == ' ' ? '+' : text.data[i];
    bool readable = api_parse_entry(text, API_DECIMAL_UNKNOWN, &entry) == API_ENTRY_OK ||
                    api_parse_entry((api_span){restored, text.size}, API_DECIMAL_UNKNOWN, &entry) == API_ENTRY_OK;
    *value = readable ? entry.value : 0;
    return readable;
}

static bool parse(const option *o, api_span text, void *value) {
    int *number = value, truth = truth_of(text, o->kind != VECTORS);
    switch (o->kind) {
    case NAME:
        for (size_t i = 0; i < API_MIN(text.size, o->size - 1); i++)
            ((char *)value)[i] = (char)tolower((unsigned char)(text.data[i] ? text.data[i] : '?'));
        return text.size > 0;
    case TEXT:
        memcpy(value, text.data, API_MIN(text.size, o->size - 1));
        return text.size < o->size;
    case ANSWER:
        *number = truth > 0 ? API_YES : API_NO;
        return truth >= 0;
    case TRACE:
        return (*number = truth < 0 ? choice_of(text, o->choices) : truth ? EIG_TRACE_SUMMARY : EIG_TRACE_NONE) > 0;
    case CHOICE:
        return (*number = choice_of(text, o->choices)) > 0;
    case SWITCH:
        *(bool *)value = truth > 0;
        return truth >= 0;
    case COUNT:
        return (*number = (int)whole_of(text, INT_MAX)) > 0;
    case LONG_COUNT:
        return (*(long *)value = whole_of(text, 0x1p62)) > 0;
    case POSITIVE:
        return isfinite(*(double *)value = real_of(text)) && *(double *)value > 0;
    case SHIFT:
        return parse_shift(text, value);
    case VECTORS: {
        long count = truth < 0 ? whole_of(text, INT_MAX) : 0;
        *number = truth > 0 ? EIG_ALL_VECTORS : count ? (int)count : EIG_NO_VECTORS;
        return count >= 0;
    }
    default:
        return parse_pair(o, text, value);
    }
}

static void set_value(api_call *call, api_fields *fields, const option *o, api_span text) {
    union {
        char bytes[API_LONGEST_NAME];
        eig_complex aligned;
    } value = {{0}};
    if (text.size >= LONGEST_VALUE || !parse(o, text, &value))
        refuse(call, o, text);
    uint64_t bit = (uint64_t)1 << (o - OPTIONS);
    if (fields->given & bit && memcmp((char *)fields + o->offset, &value, o->size) != 0)
        api_fail(call, API_INVALID_OPTION, "%s is given twice, with two values.", o->name);
    fields->given |= bit;
    memcpy((char *)fields + o->offset, &value, o->size);
    fields->core.has_shift |= o->kind == SHIFT;
    fields->core.has_interval |= o->kind == INTERVAL;
    fields->core.has_frequencies |= o->kind == BAND;
    fields->core.has_indices |= o->kind == INDICES;
}

static void add_source(api_call *call, api_fields *fields, const option *o, api_source source) {
    if (o->kind == SOURCES) {
        api_sources *list = (api_sources *)((char *)fields + o->offset);
        list->items = api_grow(call, call->arena, list->items, &list->capacity, list->count + 1, sizeof source);
        list->items[list->count++] = source;
        return;
    }
    api_source *place = (api_source *)((char *)fields + o->offset);
    if (place->bytes.data && (place->bytes.size != source.bytes.size ||
                              memcmp(place->bytes.data, source.bytes.data, source.bytes.size) != 0))
        api_fail(call, API_INVALID_OPTION, "%s is given twice, with two values.", o->name);
    *place = source;
}

void api_set_field(api_call *call, api_fields *fields, api_span name, api_span text) {
    const option *o = find(call, name);
    api_span value = api_trim(text);
    bool blank = text.size == 0 && o->kind != SWITCH && o->kind != ANSWER &&
                 o->kind != TRACE; /* as from a form's untouched input */
    if (blank || api_matches(value, "null"))
        return;
    if (o->kind >= SOURCE)
        add_source(call, fields, o, (api_source){.bytes = text});
    else
        set_value(call, fields, o, value);
}

static char *spell_scalar(const json_t *value, char *out) {
    if (!out)
        return NULL;
    if (json_is_number(value))
        return api_write_double(json_number_value(value), out);
    if (json_is_boolean(value))
        return stpcpy(out, json_is_true(value) ? "true" : "false");
    size_t length = json_string_length(value);
    return length > 0 && length < API_DOUBLE_ROOM ? stpcpy(out, json_string_value(value)) : NULL;
}

/* Spells a small JSON value as a query would have it. Returns NULL if no option takes such a value. */
static char *spell(const json_t *value, char out[3 * API_DOUBLE_ROOM]) {
    const json_t *re = json_object_get(value, "re"), *im = json_object_get(value, "im");
    if (json_array_size(value) == 2) {
        out = spell_scalar(json_array_get(value, 0), out);
        return spell_scalar(json_array_get(value, 1), out ? stpcpy(out, ",") : NULL);
    }
    if ((!re && !im) || json_object_size(value) != (re && im ? 2U : 1U))
        return spell_scalar(value, out);
    out = re ? spell_scalar(re, stpcpy(out, "(")) : stpcpy(out, "(0");
    out = !out ? NULL : im ? spell_scalar(im, stpcpy(out, ",")) : stpcpy(out, ",0");
    return out ? stpcpy(out, ")") : NULL;
}

void api_set_json_field(api_call *call, api_fields *fields, api_span name, api_span json) {
    const option *o = find(call, name);
    if (api_equals(json, "null"))
        return;
    if (o->kind == SOURCE) {
        add_source(call, fields, o, (api_source){json, call->text});
    } else if (o->kind == SOURCES) {
        api_json list = api_json_over(call, json);
        api_sources *sources = (api_sources *)((char *)fields + o->offset);
        if (*json.data != '[' || sources->items)
            api_fail(call, API_INVALID_MATRIX, "%s must be one list.", o->name);
        sources->items = api_grow(call, call->arena, NULL, &sources->capacity, 1, sizeof(api_source));
        for (size_t k = 0; api_json_item(&list, k); k++)
            add_source(call, fields, o, (api_source){api_json_value(&list), call->text});
    } else if (o->kind == TEXT && *json.data == '"') {
        api_json string = api_json_over(call, json);
        set_value(call, fields, o, api_json_string(&string));
    } else {
        if (json.size >= LONGEST_VALUE)
            refuse(call, o, json);
        json_error_t error;
        json_t *value = json_loadb(json.data, json.size,
                                   JSON_DECODE_ANY | JSON_DECODE_INT_AS_REAL | JSON_REJECT_DUPLICATES, &error);
        if (!value && json_error_code(&error) != json_error_numeric_overflow)
            api_fail_at(call, API_MALFORMED, json.data, "the value of %s is not valid JSON: %s.", o->name, error.text);
        char text[LONGEST_VALUE], *end = spell(value, text);
        json_decref(value);
        if (!end)
            refuse(call, o, json);
        set_value(call, fields, o, api_trim(api_between(text, end)));
    }
}
