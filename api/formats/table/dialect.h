/* The conventions that a delimited text follows, and what its cells mean under them. */
#ifndef API_DIALECT_H
#define API_DIALECT_H

#include "api/formats/entry.h"
#include "api/formats/table/cells.h"

typedef struct {
    char delimiter;
    bool is_sheet; /* a reader wrote it, so it has tabs, decimal points and no comments */
    api_decimal decimal;
    bool has_figures;   /* truth values, percentages or expressions are entries here, and not labels */
    bool dots_are_zero; /* as R prints a sparse matrix */
} api_dialect;

/* Sets the delimiter under which the last rows hold the most numbers, and whether they have figures. */
void api_find_delimiter(api_dialect *dialect, const api_span *rows, size_t count);

/* Sets the decimal mark of the cells from column `first` on, if any shows it. Refuses numbers that contradict each
 * other. Those like 1,200, when nothing else shows which mark the table uses, are refused or remarked on. */
void api_find_decimal(api_call *call, api_dialect *dialect, const api_span *rows, size_t count, size_t first);

static inline bool api_is_unit(api_span cell) {
    return cell.size > 0 && api_is_letter(*cell.data) && api_is_among(cell, "i j im");
}

/* Whether a cell is meant as a number, under either decimal mark. A lone i or j is more likely a label. */
bool api_looks_numeric(const api_dialect *dialect, api_span cell);
/* Whether it is empty, or what spreadsheets and people put where a number is missing. */
bool api_is_gap(const api_dialect *dialect, api_span cell);

void api_read_cell(api_call *call, const api_dialect *dialect, api_span cell, api_entry *entry);

#endif
