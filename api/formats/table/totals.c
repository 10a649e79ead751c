/* The margins of a cross-table. */
#include "api/formats/remarks.h"
#include "api/formats/table/block.h"

/* How far a sum may be off, as a share of its terms: when each has two printed digits, and when it has all. */
static const double PRINTED = 0.02, ROUNDED = 1e-9;

static bool names_totals(const char *label) {
    api_span text = api_span_of(label);
    return api_is_among(text, "all sum sums mean average summe gesamt somme \u03A3") ||
           api_is_among(text, "total totals total:") || api_ends_with(text, " total") || api_ends_with(text, " sum");
}

/* Whether the last row, or the last column, sums the others. */
static bool ends_in_sums(const block *b, bool of_rows, double tolerance) {
    size_t count = of_rows ? b->rows : b->columns, length = of_rows ? b->columns : b->rows;
    for (size_t k = 0; k < length; k++, api_tick(b->t->call, count)) {
        eig_complex excess = 0;
        double size = 0;
        for (size_t m = 0; m < count; m++) {
            eig_complex value = of_rows ? block_at(b, m, k) : block_at(b, k, m);
            excess += m + 1 < count ? value : -value;
            size += cabs(value);
        }
        if (cabs(excess) > tolerance * size)
            return false;
    }
    return true;
}

void block_drop_totals(block *b) {
    api_call *call = b->t->call;
    bool row = b->row_labels && names_totals(b->row_labels[b->rows - 1]) && ends_in_sums(b, true, PRINTED);
    bool column = b->column_labels && names_totals(b->column_labels[b->columns - 1]) && ends_in_sums(b, false, PRINTED);
    size_t order = b->rows - row;
    if ((!row && !column) || order != b->columns - column || order < 2)
        return;
    if (row && column)
        api_doubt(call,
                  "The last row and column are totals, and were dropped. If \"%.40s\" belongs to the matrix, set "
                  "layout=table.",
                  b->row_labels[order]);
    int *places = API_NEW(call, int, b->rows);
    for (size_t i = 0; i < b->rows; i++)
        places[i] = i < order ? (int)i : -1;
    block_rearrange(b, places, order);
    b->t->dropped_totals = true;
}

/* Among small whole numbers, [1 0 1; 0 1 1; 1 1 2] has such sums by chance. */
static void remark_on_sums(const block *b) {
    enum { LEAST_TOTAL_OF_ORDER_3 = 16 };
    double total = cabs(block_at(b, b->rows - 1, b->rows - 1));
    bool is_no_chance = b->rows > 3 || (b->rows == 3 && (b->t->framed || total >= LEAST_TOTAL_OF_ORDER_3));
    if (total > 0 && is_no_chance && ends_in_sums(b, true, ROUNDED) && ends_in_sums(b, false, ROUNDED))
        api_doubt(b->t->call,
                  "The last row and column are the sums of the others, and were read as entries. If they are "
                  "totals, remove them or label both \"Total\"; layout=table confirms this reading.");
}

/* Totals that are not sums, such as means or shares; or those that a square needs. Correlations may well be those with
 * a total. */
void block_remark_on_totals(const block *b) {
    bool are_correlations = true;
    for (size_t i = 0; i < b->rows; i++)
        are_correlations = are_correlations && block_at(b, i, i) == 1;
    for (int k = 0; k < 4 && b->rows > 2 && !are_correlations; k++) {
        const char **labels = k % 2 ? b->column_labels : b->row_labels,
                   *label = labels ? labels[k / 2 * (b->rows - 1)] : "";
        if (names_totals(label)) {
            api_doubt(b->t->call,
                      "\"%.40s\" was read as a row or column of the matrix. If it holds totals, remove it; "
                      "layout=table confirms this reading.",
                      label);
            return;
        }
    }
    remark_on_sums(b);
}
