#include "api/request/directions.h"

#include "api/formats/builder.h"
#include "api/formats/encoding.h"
#include "api/formats/entry.h"
#include "api/formats/json/scan.h"
#include "api/formats/packing/unpack.h"

static const char BETWEEN_ENTRIES[] = "[], \t\"";

static bool names_axes(api_span text) {
    bool has_name = false;
    for (size_t k = 0; k < text.size; k++) {
        if (!api_is_one_of(text.data[k], "xyzXYZ[], \t\r\n\""))
            return false;
        has_name = has_name || api_is_letter(text.data[k]);
    }
    return has_name;
}

/* A label such as 12.3 is node 12 along the third axis. Returns whether any unknown lies along this one. */
static bool mark_axis(const api_call *call, char name, double *column) {
    const char suffix[] = {'.', (char)('1' + name - 'x'), '\0'};
    bool is_used = false;
    for (int i = 0; i < call->found.label_count; i++) {
        column[i] = api_ends_with(api_span_of(call->found.labels[i]), suffix);
        is_used = is_used || column[i] != 0;
    }
    return is_used;
}

static void read_axes(api_call *call, api_fields *fields, api_span names, bool all_are_needed, int order) {
    eig_array r = {order, 0, false, API_NEW(call, double, sizeof fields->axes *(size_t)order)};
    for (const char *c = names.data; c < api_end(names); c++) {
        char name = (char)(*c | 0x20);
        if (!api_is_letter(*c))
            continue;
        if (strchr(fields->axes, name))
            api_fail(call, API_INVALID_OPTION, "directions names %c twice.", name);
        if (mark_axis(call, name, (double *)r.values + (size_t)r.columns * (size_t)order))
            fields->axes[r.columns++] = name;
        else if (all_are_needed)
            api_fail(
                call, API_INVALID_OPTION,
                "No unknown has a label such as 12.%d, for node 12 along %c. Give that direction as a row of numbers.",
                1 + name - 'x', name);
    }
    fields->core.modal = true;
    fields->core.directions = r.columns > 0 ? r : (eig_array){0};
}

/* A row ends with its line, a semicolon or its bracket; in JSON only with the last. */
static eig_array read_rows(api_call *call, api_span text) {
    api_numbers numbers = {0};
    size_t length = 0, rows = 0;
    api_numbers_reserve(call, &numbers, 1);
    const char *row_ends = api_find(text, "[") && !api_find(text, ";") ? "]" : ";\r\n";
    while (text.size > 0) {
        for (api_span row = api_split(&text, row_ends); row.size > 0;) {
            api_entry entry;
            api_span word = api_trim(api_split(&row, BETWEEN_ENTRIES));
            api_tick(call, word.size + 1);
            if (word.size == 0)
                continue;
            api_read_expression(call, word, &entry);
            api_numbers_add(call, &numbers, entry.value);
        }
        size_t added = numbers.count - rows * length;
        if (added > 0 && rows > 0 && added != length)
            api_fail(call, API_INVALID_OPTION, "Row %zu of directions has %zu numbers, but row 0 has %zu.", rows, added,
                     length);
        length = added ? added : length;
        rows += added > 0;
    }
    return (eig_array){(int)API_MIN(length, INT32_MAX), (int)API_MIN(rows, INT32_MAX), numbers.is_complex,
                       numbers.values};
}

static eig_array transposed(api_call *call, eig_array a) {
    double *values = API_NEW(call, double, (size_t)a.rows *(size_t)a.columns);
    for (size_t j = 0; j < (size_t)a.columns; j++)
        for (size_t i = 0; i < (size_t)a.rows; i++)
            values[i * (size_t)a.columns + j] = ((const double *)a.values)[j * (size_t)a.rows + i];
    return (eig_array){a.columns, a.rows, false, values};
}

void api_read_directions(api_call *call, api_fields *fields, int order) {
    api_source source = fields->directions;
    if (!source.bytes.data)
        return;
    api_point_at(call, "directions");
    if (order == 0)
        api_fail(call, API_UNSUPPORTED,
                 "directions is for undamped modes: the stiffness as matrix, and the mass as b.");
    api_span text = source.bytes;
    if (!source.document.data) {
        call->text = text = api_decode_text(call, api_unpack(call, text));
    } else {
        call->text = source.document;
        api_json json = api_json_over(call, text);
        if (api_json_peek(&json) == '"')
            call->text = text = api_json_string(&json);
    }
    bool is_auto = api_matches(api_trim(text), "auto");
    if (is_auto || names_axes(text)) {
        read_axes(call, fields, is_auto ? api_span_of("xyz") : text, !is_auto, order);
        return;
    }
    eig_array r = read_rows(call, text);
    bool stands_in_columns = r.rows != order && r.columns == order && !r.is_complex;
    fields->core.directions = stands_in_columns ? transposed(call, r) : r;
}
