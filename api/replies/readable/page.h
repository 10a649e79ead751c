/* A page for a reader, in plain text or in LaTeX. What is written on it does not depend on which. */
#ifndef API_PAGE_H
#define API_PAGE_H

#include "api/replies/readable/grid.h"

typedef struct {
    api_buffer *out;
    bool latex;
} api_page;

api_page api_page_open(api_buffer *out, api_format format);
void api_page_close(api_page page);

static inline api_grid api_page_grid(api_page page) {
    return (api_grid){.cells = {.call = page.out->call}, .latex = page.latex};
}

/* A line of plain words, whoever wrote them. */
void api_page_line(api_page page, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* A line of our words, in which each $ stands for the next formula. */
void api_page_say(api_page page, const char *words, const eig_formula *formulas, size_t count);
#define API_SAY(page, words, ...)                                 \
    api_page_say(page, words, (const eig_formula[]){__VA_ARGS__}, \
                 sizeof((const eig_formula[]){__VA_ARGS__}) / sizeof(eig_formula))
void api_page_gap(api_page page);
/* A gap, and a line that stands out. */
void api_page_heading(api_page page, const char *title);

/* How the files were read, and all warnings but that with the code `except`, which may be NULL. */
void api_page_remarks(api_page page, const eig_warning *warnings, int count, const char *except);

/* A decimal, or a complex number written as a + bi. */
eig_formula api_formula_of(api_call *call, const char *number);
/* Such as v1. */
eig_formula api_indexed(api_call *call, const char *letter, int index);

typedef struct {
    eig_formula name;
    int rows, columns;
    const eig_formula *entries; /* by rows */
} api_named_matrix;

/* Side by side where they fit, and a few columns at a time where one alone does not. */
void api_page_matrices(api_page page, const api_named_matrix *matrices, int count);

/* Numbers, a few columns at a time, with the labels of the unknowns if `labelled`. An absent array gives nothing. */
void api_page_columns(api_page page, const char *title, eig_array a, bool labelled);

#endif
