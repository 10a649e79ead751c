/* What a finished matrix stores, in any layout. */
#ifndef API_ENTRIES_H
#define API_ENTRIES_H

#include "api/call.h"

/* Steps through the entries: `for (api_cursor c = api_entries(&m); api_next_entry(&c);)`. */
typedef struct {
    const eig_matrix *matrix;
    size_t next;
    int row, column;
    eig_complex value;
} api_cursor;

static inline size_t api_stored(const eig_matrix *m) {
    return m->layout == EIG_SPARSE ? (size_t)m->column_start[m->order] : (size_t)m->order * (size_t)m->order;
}

static inline eig_complex api_stored_value(const eig_matrix *m, size_t k) {
    return m->is_complex ? ((const eig_complex *)m->values)[k] : ((const double *)m->values)[k];
}

static inline api_cursor api_entries(const eig_matrix *m) {
    return (api_cursor){m, .row = -(m->layout == EIG_COLUMN_MAJOR), .column = -(m->layout == EIG_ROW_MAJOR)};
}

/* Zeros are passed over. */
static inline bool api_next_entry(api_cursor *c) {
    const eig_matrix *m = c->matrix;
    int *fast = m->layout == EIG_ROW_MAJOR ? &c->column : &c->row;
    int *slow = m->layout == EIG_ROW_MAJOR ? &c->row : &c->column;
    for (size_t stored = api_stored(m); c->next < stored;) {
        if (m->layout == EIG_SPARSE) {
            while ((size_t)m->column_start[c->column + 1] <= c->next)
                c->column++;
            c->row = m->row_index[c->next];
        } else if (++*fast == m->order) {
            *fast = 0;
            ++*slow;
        }
        c->value = api_stored_value(m, c->next++);
        if (c->value != 0)
            return true;
    }
    return false;
}

/* Of a sparse matrix, or one without values. Returns false, and leaves `*value`, if the entry is not stored. */
bool api_look_up(const eig_matrix *m, int row, int column, eig_complex *value);
bool api_has_fractions(const eig_matrix *m);
eig_complex api_entry_at(const eig_matrix *m, int row, int column);

#endif
