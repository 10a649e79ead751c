/* Data frames in JSON: pandas' orientations columns, index, split, records and table, one record a line, and what R's
 * jsonlite writes. Each is laid out as a table. */
#include "api/formats/formats.h"
#include "api/formats/remarks.h"
#include "api/formats/stages/stages.h"
#include "api/formats/table/sheet.h"

typedef enum { NO_FRAME, NESTED, SPLIT, RECORDS, LINES, TABLE } orientation;

/* The name of an object's first member, and the cursor at its value. It refuses nothing, and is empty if there is none.
 */
static api_span glance(api_json *json) {
    enum { LONGEST = 400 };
    api_span none = {json->at, 0};
    if (api_json_peek(json) != '{')
        return none;
    api_span rest = api_trim(api_head(api_between(json->at + 1, json->end), LONGEST));
    api_span name = api_take(&rest, "\"") ? api_split(&rest, "\"") : none;
    rest = api_trim(rest);
    if (!api_take(&rest, ":"))
        return none;
    json->at = rest.data;
    return name;
}

static bool has_second_line(api_json json) {
    api_span rest = api_between(json.at, json.end), line = api_trim(api_take_line(&rest));
    return api_ends_with(line, "}") && api_starts_with(api_trim(rest), "{");
}

static orientation orientation_of(api_json json) {
    bool listed = api_json_peek(&json) == '[';
    json.at += listed;
    api_span name = glance(&json);
    if (name.size == 0 || (api_is_matrix_member(name) && (listed || api_json_peek(&json) != '{')))
        return NO_FRAME;
    if (listed)
        return RECORDS;
    if (api_json_peek(&json) == '[')
        return api_is_among(name, "columns index data") ? SPLIT : NO_FRAME;
    if (api_json_peek(&json) != '{')
        return has_second_line(json) ? LINES : NO_FRAME;
    api_span inner = glance(&json);
    if (api_equals(name, "schema") && api_equals(inner, "fields"))
        return TABLE;
    bool is_entry = inner.size > 0 && !api_is_one_of(api_json_peek(&json), "[{");
    return is_entry && !api_is_matrix_member(inner) && !api_equals(name, "diagonals") ? NESTED : NO_FRAME;
}

bool api_is_frame(api_json json) {
    return orientation_of(json) != NO_FRAME;
}

static api_span take_scalar(api_json *json) {
    return api_json_peek(json) == '"' ? api_json_string(json) : api_json_value(json);
}

static void put_value(api_sheet *sheet, api_json *json) {
    api_span value = take_scalar(json);
    api_sheet_cell(sheet, api_equals(value, "null") ? api_head(value, 0) : value);
}

static void require_name(api_json *json, bool found, api_span name, api_span expected) {
    if (!found || name.size != expected.size || memcmp(name.data, expected.data, name.size) != 0)
        api_fail_at(json->call, API_INVALID_MATRIX, json->at,
                    "\"%.*s\" should be here, as in the first object. Give all the same names in the same order.",
                    API_QUOTED(expected));
}

static void require_end(api_json *json, size_t index) {
    if (api_json_member(json, index, &(api_span){0}))
        api_fail_at(json->call, API_INVALID_MATRIX, json->at, "this object has more members than the first.");
}

/* {column: {row: value}}. The columns are walked side by side. */
static void write_nested(api_sheet *sheet, api_json *json) {
    api_json *columns = NULL;
    size_t count = 0, capacity = 0, row = 0;
    api_span name, other = {0};
    for (; api_json_member(json, count, &name); count++) {
        columns = api_grow(json->call, json->call->arena, columns, &capacity, count + 1, sizeof *columns);
        api_sheet_label(sheet, name);
        columns[count] = api_json_over(json->call, api_json_value(json));
    }
    for (; count > 0 && api_json_member(columns, row, &name); row++) {
        api_sheet_end_row(sheet);
        api_sheet_label(sheet, name);
        for (size_t j = 0; j < count; j++) {
            if (j > 0) {
                bool found = api_json_member(&columns[j], row, &other);
                require_name(&columns[j], found, other, name);
            }
            put_value(sheet, &columns[j]);
        }
    }
    for (size_t j = 1; j < count; j++)
        require_end(&columns[j], row);
}

/* The member of this name, if the object has one. All its members must be among `known`. */
static api_json member_of(api_json json, const char *wanted, const char *known) {
    api_json found = {json.call, NULL, NULL};
    api_span name;
    for (size_t k = 0; api_json_member(&json, k, &name); k++) {
        api_span value = api_json_value(&json);
        if (!api_is_among(name, known) || (found.at && api_equals(name, wanted)))
            api_fail_at(json.call, API_INVALID_MATRIX, value.data, "a data frame has only one each of: %s.", known);
        found = api_equals(name, wanted) ? api_json_over(json.call, value) : found;
    }
    if (!found.at && strcmp(wanted, "data") == 0)
        api_fail(json.call, API_INVALID_MATRIX, "This data frame has no member \"data\".");
    return found;
}

static unsigned write_split(api_sheet *sheet, api_json json) {
    static const char KNOWN[] = "columns index data";
    api_json columns = member_of(json, "columns", KNOWN), index = member_of(json, "index", KNOWN);
    api_json data = member_of(json, "data", KNOWN);
    for (size_t j = 0; columns.at && api_json_item(&columns, j); j++)
        api_sheet_label(sheet, take_scalar(&columns));
    for (size_t i = 0; api_json_item(&data, i); i++) {
        api_sheet_end_row(sheet);
        if (index.at && !api_json_item(&index, i))
            api_fail_at(json.call, API_INVALID_MATRIX, data.at, "the index has no label for this row.");
        if (index.at)
            api_sheet_label(sheet, take_scalar(&index));
        for (size_t j = 0; api_json_item(&data, j); j++)
            put_value(sheet, &data);
    }
    return (columns.at ? API_HEADER : 0) | (index.at ? API_ROW_LABELS : 0);
}

/* The names of the first record, which all must have. One of them may hold the row's label. */
typedef struct {
    api_span *names;
    size_t count, capacity, label;
} columns;

static columns write_header(api_sheet *sheet, api_json record) {
    columns c = {.label = SIZE_MAX};
    for (api_span name; api_json_member(&record, c.count, &name); api_json_value(&record)) {
        if (c.label == SIZE_MAX && api_is_among(name, "index _row"))
            c.label = c.count;
        else
            api_sheet_label(sheet, name);
        c.names = api_grow(record.call, record.call->arena, c.names, &c.capacity, c.count + 1, sizeof name);
        c.names[c.count++] = name;
    }
    return c;
}

static void write_record(api_sheet *sheet, api_json *json, const columns *c) {
    api_span name = {0};
    api_sheet_end_row(sheet);
    for (int pass = c->label == SIZE_MAX; pass < 2; pass++) {
        api_json record = *json;
        for (size_t j = 0; j < c->count; j++) {
            bool found = api_json_member(&record, j, &name);
            require_name(&record, found, name, c->names[j]);
            if (j == c->label && pass == 0)
                api_sheet_label(sheet, take_scalar(&record));
            else if (j != c->label && pass == 1)
                put_value(sheet, &record);
            else
                api_json_value(&record);
        }
        require_end(&record, c->count);
        *json = pass ? record : *json;
    }
}

static unsigned write_records(api_sheet *sheet, api_json *json, bool listed) {
    columns c = {.label = SIZE_MAX};
    for (size_t i = 0; listed ? api_json_item(json, i) : api_json_peek(json) == '{'; i++) {
        c = i == 0 ? write_header(sheet, *json) : c;
        write_record(sheet, json, &c);
    }
    return API_HEADER | (c.label == SIZE_MAX ? 0 : API_ROW_LABELS);
}

api_file api_read_frame(api_json json) {
    api_sheet sheet = {.call = json.call};
    orientation form = orientation_of(json);
    unsigned labels = API_HEADER | API_ROW_LABELS;
    if (form == NESTED) {
        write_nested(&sheet, &json);
    } else if (form == SPLIT) {
        labels = write_split(&sheet, json);
    } else if (form == TABLE) {
        api_json data = member_of(json, "data", "schema data");
        labels = write_records(&sheet, &data, true);
    } else {
        labels = write_records(&sheet, &json, form == RECORDS);
    }
    if (form == SPLIT || form == TABLE)
        api_json_value(&json);
    api_json_finish(&json);
    api_file file = api_read_sheet(&sheet, labels);
    if (form == NESTED && file.matrix.layout != EIG_SPARSE && !api_is_symmetric(json.call, &file.matrix))
        api_doubt(json.call, "The outer names were taken for columns, as to_json writes them by default. If they are "
                             "rows, this is the transpose, with other eigenvectors. orient=\"split\" leaves no doubt.");
    file.format = "json_frame";
    return file;
}
