/* Rigorous enclosures. For any regular X, (BX)⁻¹AX has the eigenvalues of the pencil; if X holds approximate
 * eigenvectors it is nearly diagonal. Ball arithmetic encloses that matrix, and each connected set of its Gershgorin
 * discs then provably holds an eigenvalue. */
#include "core/exact/exact.h"

#include "core/exact/arb.h"

enum { PRECISION = 128, LEAST_EXPONENT = -400 };

typedef struct {
    acb_mat_t matrix, basis, ax, bx;
    acb_t difference;
    mag_t size, sum;
} workspace;

static void clear_workspace(void *memory) {
    workspace *w = memory;
    acb_mat_clear(w->matrix);
    acb_mat_clear(w->basis);
    acb_mat_clear(w->ax);
    acb_mat_clear(w->bx);
    acb_clear(w->difference);
    mag_clear(w->size);
    mag_clear(w->sum);
    flint_cleanup();
}

static workspace *new_workspace(eig_run *run, slong n) {
    workspace *w = EIG_NEW(run, workspace, 1);
    acb_mat_init(w->matrix, n, n);
    acb_mat_init(w->basis, n, n);
    acb_mat_init(w->ax, n, n);
    acb_mat_init(w->bx, n, n);
    acb_init(w->difference);
    mag_init(w->size);
    mag_init(w->sum);
    eig_arena_on_free(w, clear_workspace);
    return w;
}

/* The ball covers the decimal that the double was rounded from. Parts far below the norm become a bare radius, which
 * bounds the bit size of the products. */
static void set_entry(workspace *w, arb_t ball, double value, double norm) {
    bool tiny = fabs(value) < ldexp(norm, LEAST_EXPONENT);
    arb_set_d(ball, tiny ? 0 : value);
    mag_set_d(w->size, value == 0 ? 0 : tiny ? ldexp(norm, LEAST_EXPONENT) : fabs(value) * EIG_EPS / 2);
    arb_add_error_mag(ball, w->size);
}

static void multiply(eig_run *run, workspace *w, const eig_operand *a, acb_mat_t product) {
    acb_mat_zero(w->matrix);
    for (int j = 0; j < a->n; j++)
        for (size_t k = eig_column_begin(a, j); k < eig_column_begin(a, j + 1); k++) {
            acb_ptr entry = acb_mat_entry(w->matrix, eig_row_of(a, j, k), j);
            set_entry(w, acb_realref(entry), creal(eig_entry(a, k)), a->norm);
            set_entry(w, acb_imagref(entry), cimag(eig_entry(a, k)), a->norm);
        }
    acb_mat_mul(product, w->matrix, w->basis, PRECISION);
    eig_tick(run, 200.0 * a->n * a->n * a->n, 0);
}

/* Leaves exact centres on the diagonal, and returns upper bounds of the radii. */
static double *gershgorin_radii(eig_run *run, workspace *w, int n) {
    double *radii = EIG_NEW(run, double, n);
    for (int i = 0; i < n; i++) {
        acb_ptr center = acb_mat_entry(w->matrix, i, i);
        mag_hypot(w->sum, arb_radref(acb_realref(center)), arb_radref(acb_imagref(center)));
        acb_get_mid(center, center);
        for (int j = 0; j < n; j++) {
            acb_get_mag(w->size, acb_mat_entry(w->matrix, i, j));
            if (j != i)
                mag_add(w->sum, w->sum, w->size);
        }
        radii[i] = mag_get_d(w->sum);
    }
    return radii;
}

/* Labels the discs by connected set. Discs that might touch count as touching, which can only enlarge a set. */
static int *connect(eig_run *run, workspace *w, int n, const double *radii) {
    int *sets = EIG_NEW(run, int, n);
    for (int i = 0; i < n; i++) {
        sets[i] = i;
        for (int j = 0; j < i; j++) {
            acb_sub(w->difference, acb_mat_entry(w->matrix, i, i), acb_mat_entry(w->matrix, j, j), PRECISION);
            acb_get_mag_lower(w->size, w->difference);
            mag_set_d(w->sum, (radii[i] + radii[j]) * (1 + 2 * EIG_EPS));
            for (int k = 0, merged = sets[j]; mag_cmp(w->size, w->sum) <= 0 && k < i; k++)
                sets[k] = sets[k] == merged ? i : sets[k];
        }
    }
    return sets;
}

/* The least distance from the value within which one whole set lies. */
static double enclosing_radius(workspace *w, int n, const double *radii, const int *sets, eig_complex value) {
    double farthest[EIG_CERTIFY_MAX_ORDER] = {0}, least = INFINITY;
    for (int i = 0; i < n; i++) {
        acb_set_d_d(w->difference, creal(value), cimag(value));
        acb_sub(w->difference, w->difference, acb_mat_entry(w->matrix, i, i), PRECISION);
        acb_get_mag(w->size, w->difference);
        farthest[sets[i]] = fmax(farthest[sets[i]], (mag_get_d(w->size) + radii[i]) * (1 + 2 * EIG_EPS));
    }
    for (int i = 0; i < n; i++)
        least = fmin(least, farthest[sets[i]]);
    return least;
}

void eig_exact_enclose(eig_run *run, const eig_operand *a, const eig_operand *b, eig_array basis,
                       eig_eigenvalue *eigenvalues, int count) {
    int n = a->n;
    eig_plan(run, 1000.0 * n * n * n, 1000.0 * n * n);
    eig_plan_stretch(run, EIG_EXACT_SLOWNESS * 1000 * n * n * n);
    workspace *w = new_workspace(run, n);
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++) {
            eig_complex x = eig_get(basis, i, j); /* any basis will do, so tiny parts are simply dropped */
            acb_set_d_d(acb_mat_entry(w->basis, i, j), fabs(creal(x)) < 1e-60 ? 0 : creal(x),
                        fabs(cimag(x)) < 1e-60 ? 0 : cimag(x));
        }
    multiply(run, w, a, w->ax);
    if (b)
        multiply(run, w, b, w->bx);
    /* Not plain elimination, in which the radii of the entries would grow with each row. */
    if (acb_mat_solve_precond(w->matrix, b ? w->bx : w->basis, w->ax, PRECISION)) {
        const double *radii = gershgorin_radii(run, w, n);
        const int *sets = connect(run, w, n, radii);
        for (int k = 0; k < count; k++) {
            eig_complex value = eigenvalues[k].value;
            double radius = eig_is_finite(value) ? enclosing_radius(w, n, radii, sets, value) : INFINITY;
            if (radius < a->norm / (b ? b->norm : 1) + eig_abs(value)) /* a wider disc would say nothing */
                eigenvalues[k].radius = radius;
        }
    }
    eig_free(run, w);
}
