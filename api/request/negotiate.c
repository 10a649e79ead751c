/* Media types, and the choice among them by an Accept header (RFC 9110, §12.5.1). */
#include "api/call.h"
#include "api/numbers.h"

const char *api_content_type(api_format format) {
    static const char *const TYPES[] = {[API_NO_FORMAT] = "application/problem+json",
                                        [API_JSON] = "application/json",
                                        [API_TEXT] = "text/plain; charset=utf-8",
                                        [API_CSV] = "text/csv; charset=utf-8",
                                        [API_NPZ] = "application/x-npz",
                                        [API_NDJSON] = "application/x-ndjson",
                                        [API_SSE] = "text/event-stream"};
    return TYPES[format];
}

static api_format format_of(api_span type) {
    static const struct {
        const char *type;
        api_format format;
    } KNOWN[] = {{"*/*", API_JSON},
                 {"application/*", API_JSON},
                 {"application/json", API_JSON},
                 {"text/*", API_TEXT},
                 {"text/plain", API_TEXT},
                 {"text/csv", API_CSV},
                 {"application/x-npz", API_NPZ},
                 {"application/zip", API_NPZ},
                 {"application/octet-stream", API_NPZ},
                 {"application/x-ndjson", API_NDJSON},
                 {"text/event-stream", API_SSE}};
    for (size_t i = 0; i < API_COUNT(KNOWN); i++)
        if (api_matches(type, KNOWN[i].type))
            return KNOWN[i].format;
    return API_NO_FORMAT;
}

api_format api_negotiate(const char *accept) {
    api_span rest = api_trim(api_span_of(accept ? accept : ""));
    api_format best = rest.size ? API_NO_FORMAT : API_JSON;
    for (double best_weight = 0; rest.size > 0;) {
        api_span range = api_split(&rest, ","), type = api_trim(api_split(&range, ";"));
        double weight = 1;
        while (range.size > 0) {
            api_span setting = api_trim(api_split(&range, ";"));
            if (api_starts_with(setting, "q="))
                api_read_double(setting.data + 2, api_end(setting), &weight);
        }
        weight *= memchr(type.data, '*', type.size) ? 0.9999 : 1; /* a named type goes before a wildcard */
        if (format_of(type) != API_NO_FORMAT && weight > best_weight) {
            best = format_of(type);
            best_weight = weight;
        }
    }
    return best;
}
