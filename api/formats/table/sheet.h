/* Cells from any source, laid out as text with tabs, so that one reader finds the labels and the matrix among them. */
#ifndef API_SHEET_H
#define API_SHEET_H

#include "api/formats/file.h"

typedef struct {
    api_call *call;
    char *data;
    size_t size, capacity;
    bool in_row;
} api_sheet;

static inline api_span api_sheet_text(const api_sheet *sheet) {
    return (api_span){sheet->data ? sheet->data : "", sheet->size};
}

/* Bytes as they are. */
void api_sheet_put(api_sheet *sheet, api_span bytes);
void api_sheet_cell(api_sheet *sheet, api_span text);
/* A cell that its source holds as text. */
void api_sheet_label(api_sheet *sheet, api_span text);
void api_sheet_end_row(api_sheet *sheet);

/* What the source says of the labels. A header has no cell above the rows' labels. */
enum { API_HEADER = 1, API_ROW_LABELS = 2, API_LABELS_UNKNOWN = 4 };

api_file api_read_sheet(api_sheet *sheet, unsigned labels);

#endif
