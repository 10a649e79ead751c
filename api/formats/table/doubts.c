/* A square of numbers may be something else by chance. Each test here asks for more than an ordinary small matrix shows
 * by chance, so that those stay quiet. */
#include "api/formats/entries.h"
#include "api/formats/labels.h"
#include "api/formats/remarks.h"
#include "api/formats/stages/stages.h"
#include "api/formats/table/table.h"

enum { MOST_LISTED = 6, WIDEST_LIST = 5 };

typedef struct {
    size_t count;
    double cells[MOST_LISTED][WIDEST_LIST];
} lines;

static bool is_whole(double x) {
    return x == floor(x);
}

/* The lines of a small real table with whole numbers in its first `keys` columns; none if it is not like that. A header
 * that counts from 0 may be a line too. */
static lines lines_of(const table *t, const api_file *file, int keys) {
    const eig_matrix *m = &file->matrix;
    lines l = {.count = !t->row_labels && file->labels && api_labels_count(file->labels, (size_t)m->order)};
    for (int j = 0; j < m->order; j++)
        l.cells[0][j] = j;
    for (int i = 0; i < m->order; i++, l.count++)
        for (int j = 0; j < m->order; j++) {
            double x = l.cells[l.count][j] = creal(api_entry_at(m, i, j));
            if (j < keys && (x < 0 || !is_whole(x)))
                return (lines){0};
        }
    return l;
}

static bool occurs(const lines *l, int column, double key) {
    for (size_t k = 0; k < l->count; k++)
        if (l->cells[k][column] == key)
            return true;
    return false;
}

/* Strictly, by that column and then by the other of the first two. */
static bool is_sorted(const lines *l, int column) {
    for (size_t k = 1; k < l->count; k++) {
        const double *x = l->cells[k - 1], *y = l->cells[k];
        if (x[column] > y[column] || (x[column] == y[column] && x[!column] >= y[!column]))
            return false;
    }
    return true;
}

/* Programs write a list in order and without zeros, and its indices leave none out. Values that are fractions, or far
 * larger than any index, make up for the order. */
static const char *list_that_it_may_be(const lines *l, int width) {
    enum { FAR = 4 };
    double least = INFINITY, most = 0, largest = 0;
    bool rising = true, fractions = false;
    for (size_t k = 0; k < l->count; k++) {
        const double *x = l->cells[k];
        if (x[2] == 0 && (width == 3 || x[3] == 0))
            return NULL;
        least = fmin(least, fmin(x[0], x[1]));
        most = fmax(most, fmax(x[0], x[1]));
        largest = fmax(largest, fabs(x[2]));
        rising = rising && x[0] < x[1];
        fractions = fractions || !is_whole(x[2]);
    }
    bool in_order = is_sorted(l, 0) || is_sorted(l, 1);
    if (l->count == 0 || least > 1 || most > 2 * MOST_LISTED || !(in_order || fractions || largest > FAR * most))
        return NULL;
    bool no_empty_row = true, no_lone_node = true;
    for (int key = (int)least; key <= most; key++) {
        no_empty_row = no_empty_row && occurs(l, 0, key) && occurs(l, 1, key);
        no_lone_node = no_lone_node && (occurs(l, 0, key) || occurs(l, 1, key));
    }
    if (no_empty_row && most > least)
        return "row, column and value. For that, set layout=triplets";
    bool connects = most - least <= (double)l->count && (rising || fractions);
    return width == 3 && no_lone_node && connects ? "weighted edges. For that, set layout=edges and mirror" : NULL;
}

/* Node, direction, node, direction and value, in which each unknown has its diagonal entry. */
static bool may_list_nodes(const lines *l) {
    for (size_t k = 0; k < 2 * l->count; k++) {
        const double *key = l->cells[k / 2] + 2 * (k % 2);
        bool found = false;
        for (size_t m = 0; m < l->count; m++) {
            const double *x = l->cells[m];
            found = found || (x[0] == key[0] && x[1] == key[1] && x[2] == key[0] && x[3] == key[1] && x[4] != 0);
        }
        if (!found || key[1] < 1)
            return false;
    }
    return l->count > 0;
}

static void remark_on_lists(const table *t, const api_file *file) {
    int n = file->matrix.order;
    if (n < 3 || n > WIDEST_LIST || file->matrix.is_complex || t->framed || api_is_symmetric(t->call, &file->matrix))
        return;
    lines l = lines_of(t, file, n == WIDEST_LIST ? 4 : 2);
    const char *list = n < WIDEST_LIST      ? list_that_it_may_be(&l, n)
                       : may_list_nodes(&l) ? "entries as Abaqus writes them. For that, set layout=triplets"
                                            : NULL;
    if (list)
        api_doubt(t->call,
                  "This was read as a %d by %d table, but may be a list of %s; layout=table confirms this reading.", n,
                  n, list);
}

/* The first row and column agree, in whole numbers or rising ones. So they do in a Hankel or a distance matrix; but
 * there the rest is symmetric and whole too, or has no such edge. */
static void remark_on_numbers_as_labels(const table *t, const eig_matrix *m) {
    int n = m->order;
    bool agree = n > 2, whole = true, rising = true, even = n > 3;
    for (int k = 1; agree && k < n; k++) {
        double key = creal(api_entry_at(m, 0, k)), step = key - creal(api_entry_at(m, 0, k - 1));
        agree = key == api_entry_at(m, k, 0) && key >= 0 && (k == 1 || step != 0);
        whole = whole && is_whole(key);
        rising = rising && (k == 1 || step > 0);
        even = even && (k == 1 || step == creal(api_entry_at(m, 0, 2) - api_entry_at(m, 0, 1)));
    }
    if (!agree)
        return;
    bool zero_corner = api_entry_at(m, 0, 0) == 0, zero_diagonal = zero_corner && api_entry_at(m, 1, 1) == 0;
    bool are_keys =
        whole ? rising && (n > 3 || (zero_corner && api_entry_at(m, 0, 2) == 2)) : rising && even && zero_corner;
    bool stand_apart = whole && api_has_fractions(m);
    if ((are_keys && (stand_apart || !api_is_symmetric(t->call, m))) ||
        (zero_corner && !zero_diagonal && (stand_apart || (are_keys && !whole))))
        api_doubt(t->call,
                  "The first row and column were read as entries, but may be labels. For that, empty the top-left "
                  "cell; layout=table confirms this reading.");
}

static void remark_on_missing_corner(const table *t, const eig_matrix *m) {
    if (t->edges == SURELY_LABELS || !api_is_symmetric(t->call, m))
        return;
    if (t->edges == PROBABLY_LABELS && !api_find(t->header, ".") && api_has_fractions(m)) /* they are of another kind */
        return;
    api_span corner = table_first_cell(t, t->header).text;
    if (t->edges == PROBABLY_ENTRIES)
        api_refuse_entry(t->call, corner, corner.size ? API_ENTRY_UNREADABLE : API_ENTRY_EMPTY);
    api_doubt(t->call,
              "The first row and column were read as labels, but may belong to a symmetric matrix of order %d whose "
              "first entry is missing. For that, fill it in; layout=table confirms this reading.",
              m->order + 1);
}

void table_remark_on_readings(const table *t, const api_file *file) {
    if (t->call->how.layout == API_TABLE)
        return;
    remark_on_missing_corner(t, &file->matrix);
    remark_on_lists(t, file);
    if (!file->labels)
        remark_on_numbers_as_labels(t, &file->matrix);
}
