/* Excel's workbook (ECMA-376). One sheet's cells are laid out as a table, and read as any table is. Of a formula the
 * value that was saved with it is taken. */
#include "api/formats/binary/xml.h"
#include "api/formats/formats.h"
#include "api/formats/names.h"
#include "api/formats/packing/packing.h"
#include "api/formats/table/sheet.h"

enum { LAST_ROW = 1 << 20, LAST_COLUMN = 1 << 14 };

static const char WORKBOOK[] = "xl/workbook.xml";

typedef struct {
    api_call *call;
    const api_members *parts;
    api_names relations;
    api_members targets; /* of the relations, by their numbers */
    api_members sheets;  /* the data of each is the name of its part */
    const char *strings_part, *styles_part;

    api_names date_formats; /* the numbers of those that the workbook defines */
    api_sheet styles;       /* a byte for each: whether it shows a date */
    bool in_cell_styles, is_date;

    api_sheet strings; /* the shared ones, end to end */
    size_t *string_ends, string_count, string_capacity;

    api_sheet value; /* the text that is being gathered */
    bool gathering, in_phonetics;

    api_sheet out;
    long row, column, rows_written, columns_written; /* from 1 */
    char type[12];
    bool has_formula;
} workbook;

bool api_is_xlsx(const api_members *members) {
    return api_member_named(members, WORKBOOK) != NULL;
}

static _Noreturn void refuse(const workbook *w, const char *what) {
    api_fail(w->call, API_MALFORMED, "The workbook is damaged: %s.", what);
}

static const api_member *part_named(const workbook *w, const char *name) {
    const api_member *part = api_member_named(w->parts, name);
    if (!part)
        refuse(w, "a part is missing");
    return part;
}

static void read_part(workbook *w, const char *name, api_xml_reader reader) {
    const api_member *part = part_named(w, name);
    api_span document = api_unzip(w->call, part);
    reader.user = w;
    api_read_xml(w->call, document, &reader);
}

static void open_relation(void *user, const char *name, const char **attributes) {
    workbook *w = user;
    const char *target = api_xml_attribute(attributes, "Target");
    api_span type = api_span_of(api_xml_attribute(attributes, "Type"));
    if (strcmp(name, "Relationship") != 0)
        return;
    target = api_format_text(w->call, "%s%s", *target == '/' ? "" : "xl/", target + (*target == '/'));
    w->strings_part = api_ends_with(type, "/sharedStrings") ? target : w->strings_part;
    w->styles_part = api_ends_with(type, "/styles") ? target : w->styles_part;
    if (api_name_add(&w->relations, api_span_of(api_xml_attribute(attributes, "Id"))) == (int)w->targets.count)
        api_add_member(&w->targets,
                       (api_member){.data = api_span_of(target),
                                    .rank = api_ends_with(type, "/worksheet") ? API_MATRIX : API_NO_MATRIX});
}

static void open_sheet(void *user, const char *name, const char **attributes) {
    workbook *w = user;
    if (strcmp(name, "sheet") != 0)
        return;
    int relation = api_name_find(&w->relations, api_span_of(api_xml_attribute(attributes, "id")));
    if (relation < 0)
        refuse(w, "a sheet has no part");
    api_member sheet = w->targets.items[relation];
    sheet.name = api_span_of(api_copy(w->call, api_span_of(api_xml_attribute(attributes, "name"))));
    api_add_member(&w->sheets, sheet);
}

/* A new workbook's spare sheets are no candidates. Such a part is short, so a long one need not be looked at. */
static void rank_sheets(workbook *w) {
    enum { LONGEST_EMPTY = 8192, MOST_LOOKED_AT = 256 };
    for (size_t k = 0; k < API_MIN(w->sheets.count, MOST_LOOKED_AT); k++) {
        api_member *sheet = &w->sheets.items[k];
        const api_member *part = part_named(w, sheet->data.data);
        api_span document = part->size <= LONGEST_EMPTY ? api_unzip(w->call, part) : (api_span){0};
        if (document.data && !api_find(document, "v>") && !api_find(document, "is>") && !api_find(document, "f>"))
            sheet->rank = API_NO_MATRIX;
    }
}

/* Whether a format has a day or a year outside its quotes and brackets. */
static bool shows_a_date(api_span code) {
    while (code.size > 0) {
        api_span plain = api_split(&code, "\"[\\");
        if (api_mentions(plain, "d") || api_mentions(plain, "y"))
            return true;
        char opener = code.size > 0 ? code.data[-1] : '\0';
        if (opener == '\\')
            code = api_after(code, 1);
        else
            api_split(&code, opener == '[' ? "]" : "\"");
    }
    return false;
}

/* Excel takes a typed 1/2 for a date and holds its number of days, which only the cell's style gives away. */
static void open_style(void *user, const char *name, const char **attributes) {
    workbook *w = user;
    api_span format = api_span_of(api_xml_attribute(attributes, "numFmtId"));
    if (strcmp(name, "numFmt") == 0 && shows_a_date(api_span_of(api_xml_attribute(attributes, "formatCode"))))
        api_name_add(&w->date_formats, format);
    else if (strcmp(name, "xf") == 0 && w->in_cell_styles)
        api_sheet_put(&w->styles,
                      api_span_of(api_is_among(format, "14 15 16 17 22") || api_name_find(&w->date_formats, format) >= 0
                                      ? "y"
                                      : "n"));
    w->in_cell_styles |= strcmp(name, "cellXfs") == 0;
}

static void close_style(void *user, const char *name) {
    ((workbook *)user)->in_cell_styles &= strcmp(name, "cellXfs") != 0;
}

/* A value is the text within v, or within each t that is no guide to pronunciation. */
static void mark_text(workbook *w, const char *name, bool opens) {
    if (strcmp(name, "rPh") == 0)
        w->in_phonetics = opens;
    else if (strcmp(name, "v") == 0 || strcmp(name, "t") == 0)
        w->gathering = opens && !w->in_phonetics;
}

static void gather(void *user, api_span text) {
    workbook *w = user;
    if (w->gathering)
        api_sheet_put(&w->value, text);
}

static void open_string(void *user, const char *name, const char **attributes) {
    (void)attributes;
    mark_text(user, name, true);
}

static void close_string(void *user, const char *name) {
    workbook *w = user;
    mark_text(w, name, false);
    if (strcmp(name, "si") != 0)
        return;
    w->string_ends =
        api_grow(w->call, w->call->arena, w->string_ends, &w->string_capacity, w->string_count + 1, sizeof(size_t));
    w->string_ends[w->string_count++] = w->value.size;
}

static api_span shared_string(const workbook *w, api_span number) {
    size_t k = 0;
    for (size_t i = 0; i < number.size && k < w->string_count; i++)
        k = api_is_digit(number.data[i]) ? 10 * k + (size_t)(number.data[i] - '0') : SIZE_MAX;
    if (k >= w->string_count)
        refuse(w, "a cell's text is missing");
    return api_after(api_head(api_sheet_text(&w->strings), w->string_ends[k]), k ? w->string_ends[k - 1] : 0);
}

/* Of a reference such as BC12. */
static long column_of(const char *reference) {
    long column = 0;
    for (; *reference >= 'A' && *reference <= 'Z' && column <= LAST_COLUMN; reference++)
        column = 26 * column + (*reference - 'A' + 1);
    return column;
}

static void open_cell(void *user, const char *name, const char **attributes) {
    workbook *w = user;
    mark_text(w, name, true);
    w->has_formula |= strcmp(name, "f") == 0;
    if (strcmp(name, "row") == 0) {
        const char *number = api_xml_attribute(attributes, "r");
        long row = *number ? strtol(number, NULL, 10) : w->row + 1;
        if (row <= w->row || row > LAST_ROW)
            refuse(w, "its rows are out of order");
        w->row = row;
        w->column = 0;
    } else if (strcmp(name, "c") == 0) {
        const char *reference = api_xml_attribute(attributes, "r");
        long column = *reference ? column_of(reference) : w->column + 1;
        if (column <= w->column || column > LAST_COLUMN || w->row == 0)
            refuse(w, "its cells are out of order");
        w->column = column;
        *stpncpy(w->type, api_xml_attribute(attributes, "t"), sizeof w->type - 1) = '\0';
        size_t style = strtoul(api_xml_attribute(attributes, "s"), NULL, 10);
        w->is_date = style < w->styles.size && w->styles.data[style] == 'y' && (!*w->type || *w->type == 'n');
        w->value.size = 0;
        w->has_formula = false;
    }
}

/* Empty cells and shared strings take no room in the file, so what they take here is counted as unpacked. */
static void write_cell(workbook *w, api_span value) {
    bool is_shared = strcmp(w->type, "s") == 0;
    value = is_shared ? shared_string(w, value) : value;
    for (; w->rows_written + 1 < w->row; w->rows_written++, w->columns_written = 0)
        api_sheet_end_row(&w->out);
    if (w->columns_written >= w->column)
        refuse(w, "one cell lies within another");
    api_count_unpacked(w->call, (size_t)(w->column - w->columns_written - 1) + (is_shared ? value.size : 0));
    while (++w->columns_written < w->column)
        api_sheet_cell(&w->out, api_span_of(""));
    if (w->is_date)
        api_sheet_label(&w->out, api_span_of(api_format_text(w->call, "date %.*s", API_QUOTED(value))));
    else if (strcmp(w->type, "b") == 0)
        api_sheet_cell(&w->out, api_span_of(api_equals(value, "0") ? "FALSE" : "TRUE"));
    else
        (is_shared || strstr(w->type, "tr") ? api_sheet_label : api_sheet_cell)(&w->out, value); /* str or inlineStr */
}

static void close_cell(void *user, const char *name) {
    workbook *w = user;
    mark_text(w, name, false);
    if (strcmp(name, "c") != 0)
        return;
    if (w->value.size > 0)
        write_cell(w, api_sheet_text(&w->value));
    else if (w->has_formula && strcmp(w->type, "str") != 0)
        api_fail(w->call, API_INVALID_MATRIX,
                 "Row %ld, column %ld has a formula that was never calculated. Open the workbook, and save it again.",
                 w->row, w->column);
}

api_file api_read_xlsx(const api_members *members, api_wish wish) {
    api_call *call = members->call;
    workbook w = {call, members, .relations.call = call, .targets.call = call, .value.call = call, .out.call = call};
    w.sheets = (api_members){.call = call, .noun = "sheet"};
    read_part(&w, "xl/_rels/workbook.xml.rels", (api_xml_reader){.open = open_relation});
    read_part(&w, WORKBOOK, (api_xml_reader){.open = open_sheet});
    if (wish.name.size == 0)
        rank_sheets(&w);
    const api_member *sheet = api_choose(&w.sheets, wish);
    w.date_formats.call = w.styles.call = call;
    if (w.styles_part)
        read_part(&w, w.styles_part, (api_xml_reader){.open = open_style, .close = close_style});
    if (w.strings_part)
        read_part(&w, w.strings_part, (api_xml_reader){.open = open_string, .text = gather, .close = close_string});
    w.strings = w.value;
    w.value = (api_sheet){.call = call};
    read_part(&w, sheet->data.data, (api_xml_reader){.open = open_cell, .text = gather, .close = close_cell});
    api_file file = api_read_sheet(&w.out, API_LABELS_UNKNOWN);
    file.format = "xlsx";
    file.variable = sheet->name.data;
    return file;
}
