#include "api/request/suggest.h"

#include "api/formats/formats.h"

#include <ctype.h>
#include <strings.h>

/* What other libraries call our fields. */
static const char *const SYNONYMS[][2] = {{"a", "matrix"},
                                          {"file", "matrix"},
                                          {"data", "matrix"},
                                          {"m", "b"},
                                          {"mass", "b"},
                                          {"k", "count"},
                                          {"n", "count"},
                                          {"nev", "count"},
                                          {"sigma", "shift"},
                                          {"target", "shift"},
                                          {"v0", "start"},
                                          {"x0", "start"},
                                          {"eps", "tolerance"},
                                          {"algorithm", "method"},
                                          {"maxiter", "max_iterations"},
                                          {"eigenvectors", "vectors"}};

/* Levenshtein's distance, ignoring letter case, from at most the first 40 characters of `given`. */
static size_t distance(api_span given, const char *known) {
    size_t row[32], length = strlen(known);
    for (size_t j = 0; j <= length; j++)
        row[j] = j;
    for (size_t i = 0; i < API_MIN(given.size, 40); i++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= length; j++) {
            size_t replaced = diagonal + (tolower((unsigned char)given.data[i]) != known[j - 1]);
            diagonal = row[j];
            row[j] = API_MIN(API_MIN(row[j], row[j - 1]) + 1, replaced);
        }
    }
    return row[length];
}

/* From 0 for a synonym, through a shortened name, to 1 for a name that has nothing in common. */
static double remoteness(api_span given, const char *known) {
    for (size_t k = 0; k < API_COUNT(SYNONYMS); k++)
        if (api_matches(given, SYNONYMS[k][0]) && strcmp(known, SYNONYMS[k][1]) == 0)
            return 0;
    size_t length = strlen(known);
    double share = (double)distance(given, known) / (double)API_MAX(given.size, length);
    return given.size > 2 && given.size < length && strncasecmp(known, given.data, given.size) == 0 ? share / 4 : share;
}

void api_refuse_field(api_call *call, api_span name) {
    if (api_is_matrix_member(name))
        api_fail(call, API_UNKNOWN_FIELD,
                 "\"%.*s\" is no field of the request, but a member of a matrix, as in {\"matrix\": {\"re\": [[2, 0], "
                 "[1, 2]], \"symmetric\": true}}.",
                 API_QUOTED(name));
    const char *nearest = "matrix", *known;
    double least = INFINITY;
    bool is_switch;
    for (int k = 0; (known = api_option_name(call->request->route, k, &is_switch)); k++) {
        double away = remoteness(name, known);
        if (away < least) {
            least = away;
            nearest = known;
        }
    }
    api_fail(call, API_UNKNOWN_FIELD, "There is no field \"%.*s\" here. The nearest is \"%s\".", API_QUOTED(name),
             nearest);
}
