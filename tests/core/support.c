#include "tests/core/support.h"

char case_name[160];

eig_arena *arena(void) {
    static eig_arena *shared;
    return shared = shared ? shared : eig_arena_create(NULL);
}

int soak_rounds(void) {
    const char *factor = getenv("EIGENSERVE_SOAK");
    return factor ? (int)strtol(factor, NULL, 10) : 1;
}

void *zeros(size_t count, size_t size) {
    void *memory = eig_arena_alloc(arena(), count, size);
    REQUIRE(memory, "no memory");
    return memset(memory, 0, count * size);
}

eig_matrix matrix_of(int n, const wide *entries) {
    size_t count = (size_t)n * (size_t)n;
    bool is_complex = false;
    for (size_t k = 0; k < count; k++)
        is_complex = is_complex || cimagl(entries[k]) != 0;
    double *values = zeros(count, sizeof(eig_complex));
    for (size_t k = 0; k < count; k++)
        if (is_complex)
            ((eig_complex *)values)[k] = (eig_complex)entries[k];
        else
            values[k] = (double)creall(entries[k]);
    return (eig_matrix){.order = n, .is_complex = is_complex, .values = values};
}

eig_matrix random_matrix(int n, kind k, uint64_t seed) {
    wide *a = zeros((size_t)n * (size_t)n, sizeof *a);
    for (int i = 0; i < n * n; i++) {
        a[i] = eig_random(&seed);
        a[i] += k == HERMITIAN || k == COMPLEX ? I * eig_random(&seed) : 0;
    }
    for (int j = 0; k <= HERMITIAN && j < n; j++)
        for (int i = j; i < n; i++)
            a[i * n + j] = i == j ? creall(a[j * n + i]) : conjl(a[j * n + i]);
    return matrix_of(n, a);
}

eig_matrix stencil(int n, int count, const int *offsets, const double *diagonals) {
    int *start = zeros((size_t)n + 1, sizeof(int)), *rows = zeros((size_t)n * (size_t)count, sizeof(int)), used = 0;
    double *values = zeros((size_t)n * (size_t)count, sizeof(double));
    for (int j = 0; j < n; start[++j] = used)
        for (int k = 0; k < count; k++)
            if (j - offsets[k] >= 0 && j - offsets[k] < n) {
                rows[used] = j - offsets[k];
                values[used++] = diagonals[k];
            }
    return (eig_matrix){n, EIG_SPARSE, .values = values, .column_start = start, .row_index = rows};
}

eig_matrix sparse_copy(const eig_matrix *a) {
    size_t n = (size_t)a->order;
    int *start = zeros(n + 1, sizeof(int)), *rows = zeros(n * n, sizeof(int)), used = 0;
    eig_complex *values = zeros(n * n, sizeof *values);
    for (int j = 0; j < a->order; start[++j] = used)
        for (int i = 0; i < a->order; i++)
            if (entry(a, i, j) != 0) {
                rows[used] = i;
                values[used++] = (eig_complex)entry(a, i, j);
            }
    return (eig_matrix){a->order, EIG_SPARSE, true, values, .column_start = start, .row_index = rows};
}

static wide stored(const void *values, bool is_complex, size_t k) {
    return is_complex ? ((const eig_complex *)values)[k] : ((const double *)values)[k];
}

wide element(eig_array a, int i, int j) {
    return stored(a.values, a.is_complex, (size_t)j * (size_t)a.rows + (size_t)i);
}

wide entry(const eig_matrix *a, int i, int j) {
    if (a->layout != EIG_SPARSE)
        return stored(a->values, a->is_complex,
                      (size_t)(a->layout == EIG_ROW_MAJOR ? i * a->order + j : j * a->order + i));
    for (int k = a->column_start[j]; k < a->column_start[j + 1]; k++)
        if (a->row_index[k] == i)
            return stored(a->values, a->is_complex, (size_t)k);
    return 0;
}

static long double squared(wide z) {
    return creall(z) * creall(z) + cimagl(z) * cimagl(z);
}

long double frobenius(const eig_matrix *a) {
    long double sum = 0;
    for (int k = 0; k < (a->layout == EIG_SPARSE ? a->column_start[a->order] : a->order * a->order); k++)
        sum += squared(stored(a->values, a->is_complex, (size_t)k));
    return sqrtl(sum);
}

wide *times(const eig_matrix *a, bool adjoint, eig_array x, int j) {
    bool sparse = a->layout == EIG_SPARSE;
    wide *y = zeros((size_t)a->order, sizeof *y);
    for (int column = 0; column < a->order; column++)
        for (int k = sparse ? a->column_start[column] : 0; k < (sparse ? a->column_start[column + 1] : a->order); k++) {
            int row = sparse ? a->row_index[k] : k;
            wide value = sparse ? stored(a->values, a->is_complex, (size_t)k) : entry(a, row, column);
            y[adjoint ? column : row] += adjoint ? conjl(value) * element(x, row, j) : value * element(x, column, j);
        }
    return y;
}

static void keep(eig_array *a) {
    size_t size = (size_t)a->rows * (size_t)a->columns * (a->is_complex ? sizeof(eig_complex) : sizeof(double));
    static eig_arena *kept; /* the core frees what is allocated in its arena during a step */
    kept = kept ? kept : eig_arena_create(NULL);
    if (a->values)
        a->values = memcpy(eig_arena_alloc(kept, size, 1), a->values, size);
}

enum { MOST_STEPS = 20000 };

static bool record(void *user, const eig_event *event) {
    trace *t = user;
    if (event->kind == EIG_EVENT_STEP && t->count < MOST_STEPS) {
        eig_step *step = &t->steps[t->count++];
        *step = *event->step;
        keep(&step->vector);
        keep(&step->matrix);
    }
    return true;
}

void record_into(trace *t, eig_options *options) {
    *t = (trace){0, zeros(MOST_STEPS, sizeof(eig_step))};
    options->monitor = record;
    options->monitor_user = t;
}

eig_result solve_problem(eig_problem problem, eig_options options, trace *t) {
    eig_result result;
    eig_error error;
    if (t)
        record_into(t, &options);
    REQUIRE(eig_solve(arena(), &problem, &options, &result, &error) == EIG_OK, "%s: %s", case_name, error.message);
    return result;
}

eig_result solve_pencil(eig_matrix a, eig_matrix b, eig_options options) {
    return solve_problem((eig_problem){.a = &a, .b = &b}, options, NULL);
}

eig_result solve_quadratic(eig_matrix m, eig_matrix c, eig_matrix k, eig_options options) {
    return solve_problem((eig_problem){.polynomial = (eig_matrix[]){m, c, k}, .polynomial_terms = 3}, options, NULL);
}

eig_result solve(eig_matrix a, eig_options options) {
    return solve_problem((eig_problem){.a = &a}, options, NULL);
}

const eig_step *step_of(const trace *t, eig_phase phase, int k) {
    for (int i = 0; i < t->count; i++)
        if (t->steps[i].phase == phase && k-- == 0)
            return &t->steps[i];
    ck_abort_msg("the trace has too few steps of phase %d", phase);
    return NULL;
}

bool warned(const eig_result *r, const char *code) {
    for (int i = 0; i < r->warning_count; i++)
        if (strcmp(r->warnings[i].code, code) == 0)
            return true;
    return false;
}

static double residual_of(eig_problem p, const eig_result *r, int j) {
    int n = r->order, terms = p.polynomial ? p.polynomial_terms : 2;
    wide value = r->eigenvalues[j].value, *sum = zeros((size_t)n, sizeof *sum);
    bool infinite = isinf(creall(value));
    long double size = 0, misfit = 0, length = 0;
    for (int k = 0; k < (infinite ? 1 : terms); k++) { /* Horner's rule, from the highest degree */
        const eig_matrix *term = p.polynomial ? &p.polynomial[k] : k ? p.a : p.b;
        const wide *image = term ? times(term, false, r->vectors, j) : NULL;
        for (int i = 0; i < n; i++)
            sum[i] =
                (k ? sum[i] * value : 0) + (p.polynomial || k ? 1 : -1) * (term ? image[i] : element(r->vectors, i, j));
        size = (k ? size * cabsl(value) : 0) + (term ? frobenius(term) : 0);
    }
    for (int i = 0; i < n; i++) {
        misfit += squared(sum[i]);
        length += squared(element(r->vectors, i, j));
    }
    REQUIRE(length > 0, "vector %d is zero or NaN", j);
    return misfit == 0 ? 0 : (double)(sqrtl(misfit / length) / size);
}

double worst_residual(eig_problem problem, const eig_result *r) {
    double worst = 0;
    size_t mark = eig_arena_mark(arena());
    for (int j = 0; j < r->vectors.columns; j++) {
        double residual = residual_of(problem, r, j);
        /* The product Ax, in working precision, has rounding errors of its own. */
        REQUIRE(fabs(r->eigenvalues[j].residual - residual) <= 0.1 * residual + (2 + sqrt(r->order)) * EIG_EPS,
                "%s: the residual is reported as %g, and is %g", case_name, r->eigenvalues[j].residual, residual);
        worst = fmax(worst, residual);
        eig_arena_release(arena(), mark);
    }
    return worst;
}

double departure_from_identity(eig_array y, const eig_matrix *b, eig_array x) {
    long double worst = 0;
    for (int j = 0; j < x.columns; j++) {
        const wide *bx = b ? times(b, false, x, j) : NULL;
        for (int i = 0; i < y.columns; i++) {
            wide product = -(i == j);
            for (int k = 0; k < x.rows; k++)
                product += conjl(element(y, k, i)) * (b ? bx[k] : element(x, k, j));
            worst = squared(product) <= worst ? worst : squared(product);
        }
    }
    return (double)sqrtl(worst);
}

double spectrum_error(const eig_result *r, const eig_complex *wanted, int count) {
    REQUIRE(r->count >= count, "there are %d eigenvalues, not %d", r->count, count);
    bool *taken = zeros((size_t)r->count, sizeof *taken), real = true;
    for (int i = 0; i < count; i++)
        real = real && cimag(wanted[i]) == 0;
    double worst = 0;
    for (int i = 0; i < count; i++) {
        int best = -1, rank = 0;
        for (int j = 0; j < r->count; j++)
            if (!taken[j] &&
                (best < 0 || cabs(r->eigenvalues[j].value - wanted[i]) < cabs(r->eigenvalues[best].value - wanted[i])))
                best = j;
        for (int j = 0; j < count; j++)
            rank += creal(wanted[j]) < creal(wanted[i]) || (wanted[j] == wanted[i] && j < i);
        if (real && r->count == r->order && count == r->order && r->structure != EIG_GENERAL)
            best = rank; /* on a line, the best matching is by order */
        taken[best] = true;
        worst = fmax(worst, cabs(r->eigenvalues[best].value - wanted[i]));
    }
    return worst;
}

int count_infinite(const eig_result *r) {
    int count = 0;
    for (int j = 0; j < r->count; j++)
        count += isinf(creal(r->eigenvalues[j].value)) != 0;
    return count;
}

void assert_values(eig_result r, eig_array want, double tolerance) {
    REQUIRE(r.warning_count == 0, "%s", r.warnings->message);
    ck_assert_int_eq(r.count - count_infinite(&r), want.rows);
    for (int j = 0; j < want.rows; j++)
        ASSERT_NEAR(r.eigenvalues[j].value, element(want, j, 0), tolerance * cabsl(element(want, j, 0)));
}

int ascending(const void *x, const void *y) {
    return (*(const double *)x > *(const double *)y) - (*(const double *)x < *(const double *)y);
}
