/* After Fix and Heiberger, SIAM J. Numer. Anal. 9, 1972. In a basis of eigenvectors of B at a unit diagonal, what is
 * below the cutoff becomes exactly zero. Such a direction is either massless, and stays in the problem as an infinite
 * eigenvalue; or A vanishes along it too, as in a nearly dependent basis, and it is left out. */
#include "core/driver/cutoff.h"

#include "core/driver/normalize.h"
#include "core/driver/parts.h"
#include "core/driver/select.h"
#include "core/driver/split.h"
#include "core/linalg/product.h"

#include <limits.h>

/* An eigenvalue of B at a unit diagonal may be so many times nε below zero by rounding alone. */
static const double ROUNDING_OF_B = 16;

/* The columns of z are a basis: first those that B keeps, then the massless ones, and last those that are left out. */
typedef struct {
    eig_array z;
    double *masses; /* zᴴBz, for those that B keeps */
    int massive, kept;
} basis;

static eig_pairs eigensystem(eig_run *run, eig_array hermitian) {
    eig_operand a = eig_operand_of(hermitian, true);
    eig_pairs pairs = {0};
    eig_trace_level level = eig_mute(run);
    eig_auto(run, &(eig_task){.a = &a, .vectors = INT_MAX}, &pairs);
    run->trace = level;
    return pairs;
}

static _Noreturn void refuse_indefinite(eig_run *run) {
    eig_fail(run, EIG_UNSUPPORTED, "b_cutoff",
             "b_cutoff needs a positive semidefinite B, and this one is negative by more than the cutoff in some "
             "direction. Raise b_cutoff, or leave it out.");
}

/* Lists the unknowns that have mass and then the others, and returns how many have. */
static int sort_unknowns(eig_run *run, const eig_operand *b, int *unknowns) {
    int count = 0, last = b->n;
    for (int j = 0; j < b->n; j++) {
        bool has_mass = creal(eig_diagonal_entry(b, j)) > 0;
        for (size_t k = eig_column_begin(b, j); !has_mass && k < eig_column_begin(b, j + 1); k++)
            if (eig_entry(b, k) != 0)
                refuse_indefinite(run);
        unknowns[has_mass ? count++ : --last] = j;
    }
    return count;
}

/* Turns the columns of `light` so that A's image grows along them, and returns how many it leaves below the cutoff.
 * Each row of the image is taken beside the sum of its terms, so that only cancellation counts. */
static int find_idle(eig_run *run, const eig_operand *a, const double *units, eig_array light) {
    if (light.columns == 0)
        return 0;
    double *sums = EIG_ZEROS(run, double, a->n);
    for (int j = 0; j < a->n; j++)
        for (size_t k = eig_column_begin(a, j); k < eig_column_begin(a, j + 1); k++)
            sums[eig_row_of(a, j, k)] += eig_modulus(a, k) * units[j];
    eig_array image = eig_apply(run, a, false, light);
    for (int j = 0; j < image.columns; j++)
        for (int i = 0; i < image.rows; i++)
            eig_set(image, i, j, sums[i] > 0 ? eig_get(image, i, j) / sums[i] : 0);

    eig_pairs squares = eigensystem(run, eig_array_product(run, image, true, image));
    eig_array turned = eig_array_product(run, light, false, squares.right);
    int idle = 0;
    for (int j = 0; j < light.columns; j++) {
        eig_copy_column(turned, j, light, light.columns - 1 - j);
        idle += creal(squares.values[j]) < run->options->b_cutoff;
    }
    return idle;
}

static basis find_basis(eig_run *run, const eig_model *model) {
    int n = model->n, *unknowns = EIG_NEW(run, int, n);
    const eig_operand *b = &model->terms[1];
    eig_require_dense(run, n, n);
    basis found = {eig_array_zeros(run, n, n, model->is_complex), EIG_NEW(run, double, n), 0, n};
    size_t mark = eig_arena_mark(run->arena);
    int count = sort_unknowns(run, b, unknowns), massless = n - count;
    if (count == 0)
        return (basis){.massive = n};

    double *units = EIG_ZEROS(run, double, n);
    for (int i = 0; i < count; i++)
        units[unknowns[i]] = 1 / sqrt(creal(eig_diagonal_entry(b, unknowns[i])));
    eig_operand part = eig_operand_part(run, b, unknowns, unknowns, count);
    eig_array unit = eig_dense_copy(run, &part, false);
    for (int j = 0; j < count; j++)
        for (int i = 0; i < count; i++)
            eig_set(unit, i, j, eig_get(unit, i, j) * units[unknowns[i]] * units[unknowns[j]]);
    eig_pairs directions = eigensystem(run, unit);
    if (creal(directions.values[0]) < -fmax(run->options->b_cutoff, ROUNDING_OF_B * count * EIG_EPS))
        refuse_indefinite(run);

    /* The heaviest first; the unknowns without any mass go between the massive directions and the light ones. */
    for (int j = 0; j < count; j++) {
        double mass = found.masses[j] = creal(directions.values[count - 1 - j]);
        found.massive += mass >= run->options->b_cutoff;
        for (int i = 0; i < count; i++)
            eig_set(found.z, unknowns[i], j < found.massive ? j : j + massless,
                    units[unknowns[i]] * eig_get(directions.right, i, count - 1 - j));
    }
    for (int k = 0; k < massless; k++)
        eig_set(found.z, unknowns[count + k], found.massive + k, 1);
    eig_array light = eig_array_columns(found.z, found.massive + massless, count - found.massive);
    found.kept = n - find_idle(run, model->terms, units, light);
    eig_arena_release(run->arena, mark);
    return light.columns > 0 ? found : (basis){.massive = n};
}

static eig_model cut_pencil(eig_run *run, const eig_model *model, const basis *found) {
    eig_array z = eig_array_columns(found->z, 0, found->kept), image = eig_apply(run, model->terms, false, z);
    eig_array a = eig_array_product(run, z, true, image), b = eig_array_zeros(run, z.columns, z.columns, false);
    eig_free(run, image.values);
    if (model->terms->hermitian)
        eig_array_mirror(a);
    for (int j = 0; j < found->massive; j++)
        eig_set(b, j, j, found->masses[j]);
    return eig_model_of_terms(run, model, (eig_operand[]){eig_operand_of(a, false), eig_operand_of(b, true)});
}

/* The vectors y of the cut pencil as Z y, and after all its values' places the directions that were left out. */
static eig_array lift(eig_run *run, const basis *found, eig_array y) {
    if (!y.values)
        return y;
    int left_out = found->z.columns - found->kept;
    eig_array x = eig_array_product(run, eig_array_columns(found->z, 0, found->kept), false, y);
    eig_array all = eig_array_new(run, x.rows, x.columns + left_out, x.is_complex);
    for (int j = 0; j < all.columns; j++)
        eig_copy_column(j < x.columns ? x : found->z, j < x.columns ? j : found->kept + j - x.columns, all, j);
    eig_free(run, x.values);
    eig_free(run, y.values);
    return all;
}

static void add_infinite_values(eig_run *run, int count, eig_draft *draft) {
    eig_pairs *pairs = &draft->pairs;
    eig_complex *values = EIG_NEW(run, eig_complex, pairs->count + count);
    eig_verdict *verdicts = EIG_ZEROS(run, eig_verdict, pairs->count + count);
    for (int j = 0; j < pairs->count + count; j++)
        values[j] = j < pairs->count ? pairs->values[j] : INFINITY;
    draft->verdicts = memcpy(verdicts, draft->verdicts, (size_t)pairs->count * sizeof *verdicts);
    pairs->values = values;
    pairs->count += count;
    pairs->conditions = NULL;
}

/* The verdicts are on the cut pencil, which is what was asked for. The residuals are those of the one that was sent. */
eig_draft eig_solve_with_cutoff(eig_run *run, const eig_job *job) {
    basis found = find_basis(run, job->model);
    if (!found.z.values)
        return eig_solve_by_blocks(run, job);
    eig_model model = cut_pencil(run, job->model, &found);
    eig_job part = eig_job_for_part(job, &model);
    part.vectors = job->vectors ? INT_MAX : 0;
    int exponent = model.exponent;
    model.exponent += job->model->exponent; /* for the trace */
    eig_draft draft = eig_solve_by_blocks(run, &part);
    eig_draft_ldexp(&draft, exponent);

    draft.pairs.right = job->vectors ? lift(run, &found, draft.pairs.right) : (eig_array){0};
    draft.pairs.left = job->vectors ? lift(run, &found, draft.pairs.left) : (eig_array){0};
    add_infinite_values(run, job->model->n - found.kept, &draft);
    draft.residuals = eig_normalize_and_measure(run, job->model, &draft.pairs);
    eig_select(run, job, &draft);
    return draft;
}
