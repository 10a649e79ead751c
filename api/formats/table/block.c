/* From the cells of a table's body to the matrix: one triangle is completed, totals are dropped, and rows are put into
 * the order of the columns. */
#include "api/formats/table/block.h"
#include "api/formats/labels.h"
#include "api/formats/remarks.h"
#include "api/formats/stages/stages.h"
#include "api/formats/text/asides.h"

typedef struct {
    size_t cells, filled, first_filled;
} row_outline;

static row_outline outline_of(const table *t, size_t row) {
    row_outline o = {0};
    api_cells cells = table_cells(t, t->rows[row], t->row_labels);
    for (api_cell cell; api_next_cell(&cells, &cell); o.cells++)
        if (!api_is_gap(&t->dialect, cell.text))
            o.first_filled = o.filled++ ? o.first_filled : o.cells;
    return o;
}

static shape shape_of(const block *b) {
    row_outline first = outline_of(b->t, b->t->body), last = outline_of(b->t, b->t->count - 1);
    size_t n = b->rows;
    if (n != b->columns || n < (b->t->framed || b->t->call->how.mirror ? 2 : 3))
        return FULL;
    if (first.filled == 1 && first.first_filled == 0 && last.filled == n)
        return LOWER;
    if (first.filled == n && last.filled == 1)
        return last.first_filled == n - 1 ? UPPER : last.first_filled == 0 ? UPPER_FLUSH : FULL;
    return FULL;
}

static void add_zero(block *b) {
    api_dense_add(&b->dense, 0, api_span_of("0"));
}

/* Empty cells are a fault only within the width, or if a number follows them. */
static void read_row(block *b, size_t i) {
    const table *t = b->t;
    api_span row = t->rows[t->body + i], gap = {0};
    api_cells cells = api_cells_of(row, t->dialect.delimiter);
    api_cell cell;
    api_entry entry;
    while (b->shape == UPPER_FLUSH && b->dense.in_row < i)
        add_zero(b);
    for (size_t k = 0; api_next_cell(&cells, &cell); k++) {
        size_t j = b->dense.in_row;
        if (k < t->margin && cell.text.size > 0)
            api_fail_at(t->call, API_INVALID_MATRIX, cell.text.data, "this cell lies left of the other rows' first.");
        if (k < t->margin + t->row_labels)
            continue;
        if (j >= b->columns && (cell.text.size == 0 || (b->shape != FULL && api_is_gap(&t->dialect, cell.text)))) {
            gap = gap.data ? gap : cell.text;
        } else if (b->shape == LOWER ? j > i : b->shape == UPPER && j < i) {
            if (!api_is_gap(&t->dialect, cell.text))
                api_fail_at(t->call, API_INVALID_MATRIX, cell.text.data,
                            "this cell lies in the triangle that is left out.");
            add_zero(b);
        } else {
            api_read_cell(t->call, &t->dialect, gap.data ? gap : cell.text, &entry);
            api_dense_add(&b->dense, entry.value, entry.literal);
        }
    }
    while (b->shape == LOWER && b->dense.in_row > i && b->dense.in_row < b->columns)
        add_zero(b);
    const char *remark = t->dialect.is_sheet || !memchr(row.data, '#', row.size) ? NULL : api_find(row, " #");
    if (remark)
        api_skip_comment(t->call, api_between(remark, api_end(row)));
    api_dense_end_row(&b->dense, row.data);
}

static void read_rows(api_call *call, void *argument) {
    (void)call;
    block *b = argument;
    for (size_t i = 0; i < b->rows; i++)
        read_row(b, i);
}

/* If the rows so far were a square, a fault in the next is rather the title of another table. */
static void read_or_refuse(block *b) {
    api_call *call = b->t->call;
    if (api_try(call, read_rows, b))
        return;
    size_t done = b->dense.rows;
    if (api_problem_status(call->problem.code) == 422 && done > 1 && done == b->dense.columns && b->rows > done + 1)
        api_fail_at(call, API_INVALID_MATRIX, b->t->rows[b->t->body + done].data,
                    "a second table seems to begin here. Send one table a file, as matrix and as b.");
    api_raise(call, &call->problem);
}

void block_rearrange(block *b, const int *places, size_t order) {
    api_call *call = b->t->call;
    size_t *from = API_NEW(call, size_t, order);
    for (size_t i = 0; i < b->rows; i++)
        if (places[i] >= 0)
            from[places[i]] = i;
    api_numbers numbers = {0};
    api_numbers_reserve(call, &numbers, order * order);
    for (size_t i = 0; i < order; i++, api_tick(call, 8 * order))
        for (size_t j = 0; j < order; j++)
            api_numbers_add(call, &numbers, block_at(b, from[i], j));
    api_literals *literals = &b->dense.literals;
    size_t kept = 0;
    for (size_t k = 0; k < literals->count; k++) {
        eig_literal l = literals->items[k];
        l.row = places[l.row];
        if (l.row >= 0 && (size_t)l.column < order)
            literals->items[kept++] = l;
    }
    literals->count = kept;
    eig_arena_free(call->arena, b->dense.numbers.values);
    b->dense.numbers = numbers;
    b->rows = b->columns = b->dense.rows = b->dense.columns = order;
}

static void order_rows(block *b) {
    api_call *call = b->t->call;
    int *places = API_NEW(call, int, b->rows);
    bool paired = api_pair_labels(call, b->column_labels, b->row_labels, b->rows, places);
    size_t moved = 0;
    while (moved < b->rows && (places[moved] < 0 || (size_t)places[moved] == moved))
        moved++;
    if (moved == b->rows ||
        (api_labels_count(b->column_labels, b->rows) && api_labels_count(b->row_labels, b->rows) && b->shape == FULL))
        return;
    if (b->shape != FULL)
        api_fail(call, API_INVALID_MATRIX,
                 "In this triangle \"%.40s\" labels one row and another column, so its diagonal seems to be missing. "
                 "Send it with its diagonal; in R, as.matrix() gives that.",
                 b->row_labels[moved]);
    b->t->reordered = paired;
    if (paired)
        block_rearrange(b, places, b->rows);
    else
        api_doubt(call,
                  "\"%.40s\" labels one row and another column, and not all labels agree, so the rows were taken as "
                  "they stand. To have them put in order, give both edges the same labels.",
                  b->row_labels[moved]);
}

/* A triangle looks the same with its diagonal and without. */
static bool shows_its_diagonal(const block *b) {
    bool constant = block_at(b, 0, 0) == 1 || block_at(b, 0, 0) == 0;
    for (size_t i = 1; i < b->rows; i++)
        constant = constant && block_at(b, i, i) == block_at(b, 0, 0);
    bool has_every_cell = outline_of(b->t, b->shape == LOWER ? b->t->body : b->t->count - 1).cells == b->rows;
    return b->t->framed || (constant && b->shape != UPPER_FLUSH) || (constant && block_at(b, 0, 0) == 1) ||
           (has_every_cell && !b->t->row_labels);
}

static void complete(const block *b, api_file *file) {
    api_call *call = b->t->call;
    if (call->how.mirror)
        return;
    if (!shows_its_diagonal(b))
        api_fail(call, API_INVALID_MATRIX,
                 "This is one triangle, and nothing shows whether it has its diagonal. If it has, set mirror=true for "
                 "a symmetric matrix, or mirror=false for a triangular one. If not, add the diagonal first.");
    if (!api_resembles_a_half(call, &file->matrix))
        api_doubt(call,
                  "The triangle does not look like half of a correlation or stiffness matrix, so its blanks may be "
                  "zeros. For that, set mirror=false; mirror=true confirms this reading.");
    api_mirror_file(call, file);
    api_remark(call, "mirrored",
               "The table has only the %s triangle, which was mirrored. For zeros in the other, set mirror=false.",
               b->shape == LOWER ? "lower" : "upper");
}

/* A vector's components belong to the columns, so their labels are preferred, unless they merely count. */
static const char **labels_of(const block *b) {
    bool rows_say_more =
        b->row_labels && !b->t->reordered && (!b->column_labels || api_labels_count(b->column_labels, b->rows));
    return rows_say_more ? b->row_labels : b->column_labels;
}

api_file table_read_block(table *t, size_t text_size) {
    api_call *call = t->call;
    block b = {t, .rows = t->count - t->body, .columns = t->width - API_MIN(t->width, t->row_labels)};
    b.shape = shape_of(&b);
    b.dense = api_dense_new(call, b.shape == FULL ? text_size : 2 * text_size + 2);
    api_find_decimal(call, &t->dialect, t->rows + t->body, b.rows, t->margin + t->row_labels);
    if (!t->dialect.decimal && !t->dialect.is_sheet) /* no cell has a mark, but digits may be grouped by spaces */
        t->dialect.decimal = t->dialect.delimiter == ';' ? API_DECIMAL_COMMA : API_DECIMAL_POINT;
    bool may_have_totals = b.rows <= b.columns + 1 && b.columns <= b.rows + 1 && b.rows * b.columns <= text_size &&
                           b.rows <= (size_t)call->request->limits->max_order;
    if (may_have_totals)
        api_numbers_reserve(call, &b.dense.numbers, b.rows * b.columns);
    read_or_refuse(&b);

    b.columns = b.dense.columns;
    b.row_labels = table_row_labels(t);
    b.column_labels = table_column_labels(t, b.columns);
    if (b.dense.numbers.count == b.rows * b.columns && b.columns > 0 && call->how.layout != API_TABLE)
        block_drop_totals(&b);
    api_require_square(call, b.rows, b.columns);
    if (call->how.layout != API_TABLE && !t->dropped_totals)
        block_remark_on_totals(&b);
    if (b.row_labels && b.column_labels)
        order_rows(&b);
    if (t->factor.literal.data)
        api_scale(call, &b.dense.numbers, &b.dense.literals, t->factor.value, t->factor.literal);
    api_file file = {api_dense_finish(&b.dense), "table", .labels = labels_of(&b)};
    if (b.shape != FULL)
        complete(&b, &file);
    return file;
}
