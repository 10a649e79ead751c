#include "api/formats/table/sheet.h"

#include "api/utf8.h"

static char *room_for(api_sheet *sheet, size_t size) {
    api_tick(sheet->call, size);
    sheet->data = api_grow(sheet->call, sheet->call->arena, sheet->data, &sheet->capacity, sheet->size + size, 1);
    return sheet->data + sheet->size;
}

void api_sheet_put(api_sheet *sheet, api_span bytes) {
    memcpy(room_for(sheet, bytes.size), bytes.data, bytes.size);
    sheet->size += bytes.size;
}

static void put_cell(api_sheet *sheet, api_span text, bool quoted) {
    enum { LONGEST_LABEL = 900 }; /* with each quote doubled, still less than a reader of cells looks through */
    if (quoted && text.size > LONGEST_LABEL)
        text.size = api_utf8_prefix(text.data, LONGEST_LABEL);
    char *out = room_for(sheet, (quoted ? 2 : 1) * text.size + 3);
    if (sheet->in_row)
        *out++ = '\t';
    if (quoted)
        *out++ = '"';
    for (const char *at = text.data; at < api_end(text); at++) {
        if (*at == '"' && quoted)
            *out++ = '"';
        *out++ = api_is_space(*at) ? ' ' : *at == '"' && !quoted ? '\'' : *at;
    }
    if (quoted)
        *out++ = '"';
    sheet->size = (size_t)(out - sheet->data);
    sheet->in_row = true;
}

void api_sheet_cell(api_sheet *sheet, api_span text) {
    put_cell(sheet, text, false);
}

void api_sheet_label(api_sheet *sheet, api_span text) {
    put_cell(sheet, text, true);
}

void api_sheet_end_row(api_sheet *sheet) {
    api_sheet_put(sheet, api_span_of("\n"));
    sheet->in_row = false;
}
