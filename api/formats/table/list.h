/* Lists of entries, one a line: triplets (row, column, value), edges (two names and perhaps a weight), and Abaqus's
 * five columns (node, direction, node, direction, value). survey.c finds the columns, and list.c reads them. */
#ifndef API_LIST_H
#define API_LIST_H

#include "api/formats/file.h"
#include "api/formats/table/dialect.h"

enum { API_WIDEST_LIST = 12, API_SAMPLED_LINES = 24 };

typedef struct {
    api_call *call;
    api_dialect dialect;
    api_span titles, body;
    api_span sample[API_SAMPLED_LINES]; /* the first of the body */
    size_t lines_sampled;
    bool is_short;                /* it could be a table with a row too many or too few */
    bool has_header, is_declared; /* the second if the header names a row and a column, or a source and a target */
    bool is_certain;              /* the header also names the value, and nothing else, so this is no table */
    bool is_even;                 /* all lines of the sample have the same width */
    bool is_from_r;

    enum { API_INDICES, API_NAMES, API_NODES } keys;
    size_t width;
    int row, column, value, imaginary; /* places in a line; the last two may be −1 */
    int unused;                        /* a column of numbers that may be meant otherwise, or −1 */
    bool names_imaginary;
    double order; /* 0 unless it is stated */
} api_list;

/* Whether the first lines are those of a list. Refuses if they are not and the option layout says so. */
bool api_survey_list(api_list *list, api_span text);
api_file api_read_list(api_list *list);

/* The next line that is no comment. */
bool api_next_line(const api_list *list, api_span *rest, api_span *line);
/* Returns the number of cells, up to one more than there is room for. networkx's {'weight': 2} gives the cell 2. */
size_t api_split_line(const api_list *list, api_span line, api_cell cells[API_WIDEST_LIST]);
/* A whole number, though it be written as 3.0e+00. */
bool api_parse_key(api_span cell, long *key);

#endif
