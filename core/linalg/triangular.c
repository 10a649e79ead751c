/* Each takes n² operations a vector, in strips. */
#include "core/linalg/triangular.h"

#include "core/linalg/strip.h"

enum { PANEL = 24 };

typedef struct {
    const eig_typed_kernels *kernels;
    eig_array matrix, x;
    eig_substitution_kind kind;
    double *forms;
} job;

static eig_tile part_of(const job *j, int row, int column, int rows, int columns) {
    return tile_at(&AT((scalar *)j->matrix.values, j->matrix.rows, row, column), rows, columns, j->matrix.rows);
}

static void divide_component(const job *j, scalar *strip, int i) {
    double *parts = strip_part(strip, i, 1).values, factor = 1 / *part_of(j, i, i, 1, 1).values;
    for (int k = 0; k < EIG_STRIP_DOUBLES; k++)
        parts[k] *= factor;
}

/* S ← S L⁻ᴴ */
static void go_forward(const job *j, int n, scalar *strip) {
    for (int first = 0, end; first < n; first = end) {
        end = EIG_MIN(first + PANEL, n);
        for (int i = first; i < end; i++) {
            j->kernels->product("NC", -1, strip_part(strip, first, i - first), part_of(j, i, first, 1, i - first), 1,
                                strip_part(strip, i, 1));
            divide_component(j, strip, i);
        }
        j->kernels->product("NC", -1, strip_part(strip, first, end - first),
                            part_of(j, end, first, n - end, end - first), 1, strip_part(strip, end, n - end));
    }
}

/* S ← S L⁻¹ */
static void go_backward(const job *j, int n, scalar *strip) {
    for (int end = n, first; end > 0; end = first) {
        first = EIG_MAX(end - PANEL, 0);
        j->kernels->product("NN", -1, strip_part(strip, end, n - end), part_of(j, end, first, n - end, end - first), 1,
                            strip_part(strip, first, end - first));
        for (int i = end - 1; i >= first; i--) {
            j->kernels->product("NN", -1, strip_part(strip, i + 1, end - i - 1), part_of(j, i + 1, i, end - i - 1, 1),
                                1, strip_part(strip, i, 1));
            divide_component(j, strip, i);
        }
    }
}

static void solve_strip(const void *argument, int piece, void *strip) {
    const job *j = argument;
    eig_tile columns = strip_columns(j->x, piece);
    int n = j->kind == EIG_FORWARD_UPPER ? piece * STRIP + columns.columns : j->x.rows;
    columns.rows = PARTS * n;
    strip_load(j->kernels, columns, strip);
    (j->kind == EIG_BACKWARD ? go_backward : go_forward)(j, n, strip);
    strip_store(j->kernels, strip, columns);
}

static void measure_strip(const void *argument, int piece, void *scratch) {
    const job *j = argument;
    int n = j->x.rows;
    scalar *strip = scratch;
    eig_tile columns = strip_columns(j->x, piece);
    strip_load(j->kernels, columns, strip);
    double sums[EIG_STRIP_DOUBLES] = {0};
    for (int first = 0, end; first < n; first = end) {
        end = EIG_MIN(first + PANEL, n);
        eig_tile own = strip_part(strip, first, end - first), image = strip_part(strip, n, own.columns);
        j->kernels->product("NN", 1, own, part_of(j, first, first, own.columns, own.columns), 0, image);
        j->kernels->product("NN", 2, strip_part(strip, end, n - end), part_of(j, end, first, n - end, own.columns), 1,
                            image);
        for (int i = 0; i < own.columns; i++)
            for (int k = 0; k < EIG_STRIP_DOUBLES; k++)
                sums[k] += eig_tile_column(own, i)[k] * eig_tile_column(image, i)[k];
    }
    for (int l = 0; l < columns.columns; l++)
        j->forms[piece * STRIP + l] = BY_TYPE(sums[l], sums[2 * l] + sums[2 * l + 1]);
}

static void spread_strips(eig_run *run, void (*work)(const void *, int, void *), const job *j) {
    int n = j->x.rows;
    eig_spread(run, (eig_pieces){work, j, eig_piece_count(j->x.columns, STRIP), OPERATION * STRIP * n * n,
                                 .scratch = strip_bytes(n + PANEL)});
}

void GENERIC(eig_triangular_solve)(eig_run *run, eig_substitution_kind kind, eig_array l, eig_array x) {
    spread_strips(run, solve_strip, &(job){kernels_of(run), l, x, .kind = kind});
}

void GENERIC(eig_hermitian_forms)(eig_run *run, eig_array b, eig_array x, double *forms) {
    spread_strips(run, measure_strip, &(job){kernels_of(run), b, x, .forms = forms});
}
