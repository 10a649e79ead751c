#include "core/methods/nonlinear/roots.h"

#include "core/linalg/factor.h"
#include "core/linalg/product.h"

#include <limits.h>

/* Values are one, or conjugates, if they are within so many times their doubt. */
static const double DOUBTS = 8;

static double *column_norms_of(eig_run *run, const eig_model *model) {
    double *norms = EIG_NEW(run, double, (size_t)model->n *(size_t)model->term_count);
    for (int k = 0; k < model->term_count; k++) {
        const eig_operand *a = &model->terms[k];
        size_t width = a->is_complex ? 2 : 1;
        for (int j = 0; j < a->n; j++) {
            size_t first = width * eig_column_begin(a, j), end = width * eig_column_begin(a, j + 1);
            norms[(size_t)k * (size_t)a->n + (size_t)j] = eig_norm(end - first, (const double *)a->values + first);
        }
    }
    return norms;
}

static bool is_definite(eig_run *run, const eig_model *model) {
    if (!model->hermitian || model->kind > EIG_PENCIL)
        return false;
    return model->kind == EIG_STANDARD || eig_is_positive_definite(run, &model->terms[1]);
}

eig_roots eig_roots_new(eig_run *run, const eig_task *task) {
    eig_roots roots = {.run = run,
                       .model = eig_as_pencil(run, task->model),
                       .is_definite = is_definite(run, task->model),
                       .tolerance = task->tolerance,
                       .cap = eig_iteration_cap(task, LONG_MAX)};
    roots.list = EIG_NEW(run, eig_root, roots.room = 1);
    roots.column_norms = column_norms_of(run, &roots.model);
    roots.cost = eig_resolvent_cost(run, &roots.model);
    return roots;
}

void eig_roots_add(eig_roots *roots, eig_root root) {
    eig_run *run = roots->run;
    if (eig_past_dense_limit(run, roots->count))
        eig_fail(run, EIG_ORDER_LIMIT, "within", "The disc holds more than %d eigenvalues. Take a smaller one.",
                 run->options->max_order);
    if (roots->count == roots->room) {
        eig_root *longer = EIG_NEW(run, eig_root, roots->room = 2 * roots->room + 16);
        for (int j = 0; j < roots->count; j++)
            longer[j] = roots->list[j];
        eig_free(run, roots->list);
        roots->list = longer;
    }
    roots->list[roots->count++] = root;
}

void eig_roots_remove(eig_roots *roots, int index) {
    eig_free(roots->run, roots->list[index].x.values);
    eig_free(roots->run, roots->list[index].y.values);
    roots->list[index] = roots->list[--roots->count];
}

void eig_roots_forget_from(eig_roots *roots, int first) {
    while (roots->count > first)
        eig_roots_remove(roots, roots->count - 1);
}

void eig_roots_step(eig_roots *roots, const eig_complex *value, double error) {
    eig_step step = {EIG_ITERATE, EIG_HAS_ERROR, ++roots->iterations, error, .index = roots->count};
    if (value) {
        step.fields |= EIG_HAS_INDEX | EIG_HAS_EIGENVALUE;
        step.value = *value;
    }
    eig_emit(roots->run, &step);
}

bool eig_is_real_at(const eig_model *model, double z) {
    for (int k = 0; !model->is_complex && k < model->term_count; k++)
        if (cimagl(eig_jet_of(model, k, z).value) != 0)
            return false;
    return !model->is_complex;
}

static double reach_of(const eig_root *root) {
    return DOUBTS * (root->doubt + EIG_EPS * eig_abs(root->value));
}

static void mirror(const eig_root *from, eig_root *to) {
    to->value = conj(from->value);
    for (int i = 0; i < from->x.rows; i++) {
        eig_set(to->x, i, 0, conj(eig_get(from->x, i, 0)));
        eig_set(to->y, i, 0, conj(eig_get(from->y, i, 0)));
    }
}

/* The one below the axis that is nearest to being the conjugate of root j, if it is near enough; or −1. */
static int partner_of(const eig_roots *roots, const bool *taken, int j) {
    const eig_root *own = &roots->list[j];
    double least = INFINITY;
    int partner = -1;
    for (int i = 0; i < roots->count; i++) {
        const eig_root *other = &roots->list[i];
        double distance = eig_abs(other->value - conj(own->value));
        if (!taken[i] && cimag(other->value) < 0 && distance < least && distance <= reach_of(own) + reach_of(other)) {
            least = distance;
            partner = i;
        }
    }
    return partner;
}

static void restore_symmetry(const eig_roots *roots) {
    bool *taken = EIG_ZEROS(roots->run, bool, roots->count);
    for (eig_root *root = roots->list; root < roots->list + roots->count; root++)
        if (root->is_simple && fabs(cimag(root->value)) <= reach_of(root) &&
            eig_is_real_at(&roots->model, creal(root->value)))
            root->value = creal(root->value);
    for (int j = 0; j < roots->count; j++) {
        int partner = cimag(roots->list[j].value) > 0 ? partner_of(roots, taken, j) : -1;
        eig_tick(roots->run, 100.0 * roots->count, 0);
        if (partner >= 0) {
            taken[partner] = true;
            mirror(&roots->list[j], &roots->list[partner]);
        }
    }
    eig_free(roots->run, taken);
}

void eig_roots_finish(eig_roots *roots, eig_pairs *pairs) {
    eig_run *run = roots->run;
    eig_resolvent_free(run, &roots->last);
    if (!roots->model.is_complex)
        restore_symmetry(roots);
    pairs->iterations = roots->iterations;
    pairs->definite = roots->is_definite;
    pairs->count = roots->count;
    pairs->values = EIG_NEW(run, eig_complex, roots->count);
    pairs->right = eig_array_new(run, roots->model.n, roots->count, true);
    pairs->left = roots->is_definite ? (eig_array){0} : eig_array_new(run, roots->model.n, roots->count, true);
    for (int j = roots->count - 1; j >= 0; j--) {
        pairs->values[j] = roots->is_definite ? creal(roots->list[j].value) : roots->list[j].value;
        eig_copy_column(roots->list[j].x, 0, pairs->right, j);
        if (!roots->is_definite)
            eig_copy_column(roots->list[j].y, 0, pairs->left, j);
        eig_roots_remove(roots, j);
    }
    if (roots->is_definite)
        eig_orthonormalize_in(run, &roots->model.terms[1], pairs->right);
}
