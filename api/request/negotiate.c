/* Media types, and the choice among them by an Accept header (RFC 9110, §12.5.1). */
#include "api/call.h"
#include "api/numbers.h"

#include <strings.h>

const char *api_content_type(api_format format) {
    static const char *const TYPES[] = {[API_NO_FORMAT] = "application/problem+json",
                                        [API_JSON] = "application/json",
                                        [API_TEXT] = "text/plain; charset=utf-8",
                                        [API_CSV] = "text/csv; charset=utf-8",
                                        [API_NPZ] = "application/x-npz",
                                        [API_LATEX] = "application/x-latex",
                                        [API_NDJSON] = "application/x-ndjson",
                                        [API_SSE] = "text/event-stream"};
    return TYPES[format];
}

bool api_offers(api_route route, api_format format) {
    switch (format) {
    case API_TEXT:
        return route != API_BATCH;
    case API_CSV:
        return route == API_EIGEN;
    case API_NPZ:
        return route == API_EIGEN || route == API_BATCH;
    case API_LATEX:
        return route == API_EIGEN || route == API_REDUCE;
    default:
        return format != API_NO_FORMAT;
    }
}

/* How closely a media range names a format. The closest range sets its weight. */
typedef enum { NO_MATCH, ANY_TYPE, ANY_SUBTYPE, OTHER_NAME, OWN_NAME } closeness;

static closeness closeness_of(api_span range, api_format format) {
    api_span rest = api_span_of(api_content_type(format)), name = api_split(&rest, ";");
    size_t slash = strcspn(name.data, "/");
    if (range.size == name.size && strncasecmp(range.data, name.data, name.size) == 0)
        return OWN_NAME;
    if (format == API_NPZ && (api_matches(range, "application/zip") || api_matches(range, "application/octet-stream")))
        return OTHER_NAME;
    if (range.size == slash + 2 && strncasecmp(range.data, name.data, slash + 1) == 0 && range.data[slash + 1] == '*')
        return ANY_SUBTYPE;
    return api_equals(range, "*/*") ? ANY_TYPE : NO_MATCH;
}

/* As api_split, but a separator within a quoted string does not count. */
static api_span split_outside_quotes(api_span *rest, char separator) {
    const char *at = rest->data, *end = api_end(*rest);
    for (bool quoted = false; at < end && (quoted || *at != separator); at++) {
        quoted ^= *at == '"';
        at += quoted && *at == '\\' && at + 1 < end;
    }
    api_span first = api_between(rest->data, at);
    *rest = api_between(at + (at < end), end);
    return api_trim(first);
}

static double weight_of(api_span parameters) {
    double weight = 1;
    while (parameters.size > 0) {
        api_span parameter = split_outside_quotes(&parameters, ';');
        if (api_starts_with(parameter, "q="))
            api_read_double(parameter.data + 2, api_end(parameter), &weight);
    }
    return fmin(weight, 1);
}

typedef struct {
    double weight;
    closeness closeness;
    int place; /* of its range in the header */
} standing;

/* At equal weights a type that is named goes before one that a wildcard covers, and then the one named first. */
static bool goes_before(standing first, standing second) {
    if (first.weight != second.weight)
        return first.weight > second.weight;
    if ((first.closeness >= OTHER_NAME) != (second.closeness >= OTHER_NAME))
        return first.closeness >= OTHER_NAME;
    return first.place < second.place;
}

api_format api_negotiate(api_route route, const char *accept) {
    api_span rest = api_trim(api_span_of(accept ? accept : ""));
    if (rest.size == 0 || api_equals(rest, "*/*"))
        return API_JSON;
    standing standings[API_SSE + 1] = {0};
    for (int place = 0; rest.size > 0; place++) {
        api_span parameters = split_outside_quotes(&rest, ','), range = split_outside_quotes(&parameters, ';');
        for (api_format format = API_JSON; format <= API_SSE; format++) {
            standing *known = &standings[format], found = {weight_of(parameters), closeness_of(range, format), place};
            bool as_close = found.closeness == known->closeness && found.closeness != NO_MATCH;
            if (found.closeness > known->closeness || (as_close && found.weight > known->weight))
                *known = found;
        }
    }
    api_format best = API_NO_FORMAT;
    for (api_format format = API_JSON; format <= API_SSE; format++)
        if (api_offers(route, format) && standings[format].weight > 0 &&
            goes_before(standings[format], standings[best]))
            best = format;
    return best;
}
