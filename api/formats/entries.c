#include "api/formats/entries.h"

static int by_value(const void *first, const void *second) {
    return *(const int *)first - *(const int *)second;
}

bool api_look_up(const eig_matrix *m, int row, int column, eig_complex *value) {
    const int *rows = m->values ? m->row_index + m->column_start[column] : NULL;
    const int *found = rows ? bsearch(&row, rows, (size_t)(m->column_start[column + 1] - m->column_start[column]),
                                      sizeof row, by_value)
                            : NULL;
    if (found)
        *value = api_stored_value(m, (size_t)(found - m->row_index));
    return found != NULL;
}

eig_complex api_entry_at(const eig_matrix *m, int row, int column) {
    size_t n = (size_t)m->order, i = (size_t)row, j = (size_t)column;
    eig_complex value = 0;
    if (m->layout != EIG_SPARSE)
        return api_stored_value(m, m->layout == EIG_ROW_MAJOR ? i * n + j : j * n + i);
    api_look_up(m, row, column, &value);
    return value;
}

bool api_has_fractions(const eig_matrix *m) {
    for (api_cursor c = api_entries(m); api_next_entry(&c);)
        if (creal(c.value) != floor(creal(c.value)))
            return true;
    return false;
}
