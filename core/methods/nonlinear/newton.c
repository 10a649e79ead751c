/* With the factors of T(σ), for σ near λ, residual inverse iteration improves both vectors: x ← x − T(σ)⁻¹T(λ)x
 * (Neumaier, SIAM J. Numer. Anal. 22, 1985). λ then becomes the root of yᴴT(λ)x. When that stalls short of rounding, σ
 * moves to λ, which makes it Newton's method. */
#include "core/methods/nonlinear/newton.h"

#include "core/linalg/product.h"

/* As shares of the region. σ keeps clear of λ, or rounding would decide where in an eigenspace the vectors go. */
static const double ASIDE = 1e-10, SHARES_FACTORS = 1e-8, NEIGHBOURING = 1e-6, FARTHEST_MOVE = 0.1;

/* Residuals: one that no further factorization would lower, and the most that an eigenpair may have. */
static const double SETTLED = 16 * EIG_EPS, ACCEPTED = 1e-13;

/* At a defect that rounding has split, yᴴT′x is about √ε of its terms. */
static const double LEAST_SLOPE = 1e-6;

enum { MOST_FACTORIZATIONS = 12, PATIENCE = 3, MOST_SOLVES = 30, MOST_SCALAR_STEPS = 200 };

typedef struct {
    eig_roots *roots;
    bool moves;
    eig_root now, best;
    eig_array images, work; /* Aₖx in column k; and one column */
    eig_complex *weights;
} iteration;

static void take_images(const iteration *it, bool adjoint, eig_array x) {
    const eig_model *model = &it->roots->model;
    for (int k = 0; k < model->term_count; k++)
        eig_multiply(it->roots->run, &model->terms[k], adjoint, x, eig_array_columns(it->images, k, 1));
}

/* work ← T(z)x or T′(z)x, scaled as the factors are, from the images of x; or their adjoints. */
static void combine(const iteration *it, eig_complex z, bool derivative, bool adjoint) {
    const eig_model *model = &it->roots->model;
    for (int k = 0; k < model->term_count; k++) {
        eig_jet f = eig_jet_of(model, k, z);
        eig_complex weight = eig_narrowed(derivative ? f.slope : f.value, it->roots->last.exponent);
        it->weights[k] = adjoint ? -conj(weight) : -weight;
    }
    memset(it->work.values, 0, eig_array_doubles(it->work) * sizeof(double));
    eig_subtract_combination(it->roots->run, it->images, (eig_array){model->term_count, 1, true, it->weights},
                             it->work);
}

static bool is_rival(const iteration *it, const eig_root *other) {
    double reach = NEIGHBOURING * it->roots->unit + fmin(other->doubt, FARTHEST_MOVE * it->roots->unit);
    return other->is_simple && eig_abs(other->value - it->now.value) <= reach;
}

/* Vectors of different roots have yᴴT′x = 0 midway between the two. So this is 1 for the rival's own vector, and 0 for
 * any other's. The images are those of the vector in question. */
static eig_complex share_of(const iteration *it, const eig_root *rival, bool left) {
    combine(it, rival->value / 2 + it->now.value / 2, true, left);
    eig_complex slope = eig_narrowed(rival->slope, it->roots->last.exponent);
    return eig_column_dot(left ? rival->x : rival->y, 0, it->work, 0) / (left ? conj(slope) : slope);
}

/* Takes the neighbouring roots out of one vector, and normalizes it. What has only one direction keeps it. */
static void deflate(const iteration *it, bool left) {
    const eig_roots *roots = it->roots;
    eig_array own = left ? it->now.y : it->now.x;
    eig_column_normalize(own, 0);
    bool has_images = false;
    for (const eig_root *rival = roots->list + roots->first_rival; rival < roots->list + roots->count; rival++) {
        if (!is_rival(it, rival) || own.rows == 1)
            continue;
        if (!has_images)
            take_images(it, left, own);
        has_images = true;
        eig_complex share[2] = {share_of(it, rival, left)};
        eig_subtract_combination(roots->run, left ? rival->y : rival->x, (eig_array){1, 1, true, share}, own);
    }
    eig_column_normalize(own, 0);
}

static bool is_known(const iteration *it) {
    const eig_roots *roots = it->roots;
    take_images(it, false, it->now.x);
    for (const eig_root *rival = roots->list + roots->first_rival; rival < roots->list + roots->count; rival++)
        if (is_rival(it, rival) && eig_abs(share_of(it, rival, false)) > 0.5)
            return true;
    return false;
}

/* yᴴT(z)x and its derivative, from the products yᴴAₖx. */
static eig_jet functional_at(const eig_model *model, const eig_complex *products, eig_complex z) {
    eig_jet sum = {0};
    for (int k = 0; k < model->term_count; k++) {
        eig_jet f = products[k] != 0 ? eig_jet_of(model, k, z) : (eig_jet){0};
        sum.value += f.value * products[k];
        sum.slope += f.slope * products[k];
    }
    return sum;
}

/* Newton's method on that scalar, for as long as it falls. */
static void move_value(iteration *it) {
    const eig_model *model = &it->roots->model;
    for (int k = 0; k < model->term_count; k++)
        it->weights[k] = eig_column_dot(it->now.y, 0, it->images, k);
    eig_jet here = functional_at(model, it->weights, it->now.value);
    for (int step = 0; step < MOST_SCALAR_STEPS; step++) {
        eig_complex change = (eig_complex)(here.value / here.slope);
        eig_complex next = it->now.value - (it->roots->is_definite ? creal(change) : change);
        eig_jet there = functional_at(model, it->weights, next);
        eig_tick(it->roots->run, 2e4 * model->term_count, 0);
        if (!(eig_abs(change) <= it->roots->unit && eig_wide_abs(there.value) < eig_wide_abs(here.value)))
            break;
        it->now.value = next;
        here = there;
    }
}

/* ‖ |Aₖ||x| ‖, nearly. */
static double size_of_image(const iteration *it, int k) {
    int n = it->roots->model.n;
    const double *norms = it->roots->column_norms + (size_t)k * (size_t)n;
    double *parts = it->work.values;
    for (int j = 0; j < n; j++)
        parts[j] = norms[j] * eig_abs(eig_get(it->now.x, j, 0));
    return eig_norm((size_t)n, parts);
}

/* Sets what is known of the present root, and leaves T(λ)x in `work`. Near 0, where λ has no digits to round, the
 * size of a term allows for a change of λ that is negligible in the region. */
static void measure(iteration *it) {
    const eig_model *model = &it->roots->model;
    eig_root *root = &it->now;
    long double size = 0, slope_size = 0;
    root->slope = 0;
    for (int k = 0; k < model->term_count; k++) {
        eig_jet f = eig_jet_of(model, k, root->value);
        size += (f.size + EIG_EPS * it->roots->unit * eig_wide_abs(f.slope)) * size_of_image(it, k);
        slope_size += eig_slope_size(model, k, root->value, it->roots->unit) * eig_column_norm(it->images, k);
        root->slope += f.slope * eig_column_dot(root->y, 0, it->images, k);
    }
    combine(it, root->value, false, false);
    long double misfit = ldexpl(eig_column_norm(it->work, 0), it->roots->last.exponent);
    root->residual = misfit == 0 && eig_column_norm(root->x, 0) > 0 ? 0 : (double)(misfit / size);
    root->is_simple = eig_wide_abs(root->slope) > LEAST_SLOPE * slope_size;
    long double change = misfit + EIG_EPS * size;
    root->doubt = change == 0 ? 0 : (double)(change / eig_wide_abs(root->slope));
    if (!root->is_simple) /* which a double root moves by */
        root->doubt = fmin(root->doubt, (double)sqrtl(change / slope_size * (it->roots->unit + eig_abs(root->value))));
}

static void copy_root(const eig_root *from, eig_root *to) {
    eig_array x = to->x, y = to->y;
    eig_copy_column(from->x, 0, x, 0);
    eig_copy_column(from->y, 0, y, 0);
    *to = *from;
    to->x = x;
    to->y = y;
}

static void keep_if_best(iteration *it) {
    if (it->now.residual <= it->best.residual)
        copy_root(&it->now, &it->best);
}

/* own ← own − T(σ)⁻¹ work, or the same with the adjoint. */
static void correct(const iteration *it, bool left) {
    eig_resolvent_solve(it->roots->run, &it->roots->last, left, it->work);
    eig_array_add(left ? it->now.y : it->now.x, -1, it->work);
    deflate(it, left);
}

static void correct_vectors(const iteration *it) {
    correct(it, false);
    if (it->roots->is_definite) {
        eig_copy_column(it->now.x, 0, it->now.y, 0);
        return;
    }
    take_images(it, true, it->now.y);
    combine(it, it->now.value, false, true);
    correct(it, true);
}

/* Inverse iteration towards the least singular value, from y. */
static void renew_vectors(const iteration *it) {
    for (int pass = 0; pass < 4; pass++) {
        bool left = pass % 2;
        eig_array own = left ? it->now.y : it->now.x;
        eig_copy_column(left ? it->now.x : it->now.y, 0, own, 0);
        eig_resolvent_solve(it->roots->run, &it->roots->last, left, own);
        deflate(it, left);
    }
    if (it->roots->is_definite)
        eig_copy_column(it->now.x, 0, it->now.y, 0);
}

static bool factor_near(eig_roots *roots, eig_complex value, double aside) {
    eig_resolvent_free(roots->run, &roots->last);
    roots->last = eig_resolvent_at(roots->run, &roots->model, value + fmax(aside, 4 * EIG_EPS * eig_abs(value)));
    roots->factorizations++;
    return roots->last.lu != NULL;
}

static bool has_factors_near(const eig_roots *roots, eig_complex value) {
    const eig_resolvent *last = &roots->last;
    bool is_alike = (cimag(last->at) == 0) == (cimag(value) == 0);
    return last->lu && is_alike && eig_abs(last->at - value) <= SHARES_FACTORS * roots->unit;
}

/* In a cluster that is narrower than the usual distance, σ must come nearer to tell its members apart. */
static bool factor_for(iteration *it, int round) {
    eig_roots *roots = it->roots;
    if (round > 0)
        return factor_near(roots, it->now.value, fmin(ASIDE * roots->unit, it->now.doubt / 16));
    return has_factors_near(roots, it->now.value) || factor_near(roots, it->now.value, ASIDE * roots->unit);
}

/* At a defect the new vectors suit σ itself far better than any value beside it. */
static void try_sigma(iteration *it) {
    eig_complex value = it->now.value;
    it->now.value = it->roots->last.at;
    measure(it);
    keep_if_best(it);
    it->now.value = value;
}

/* With one factorization, for as long as the residual halves. */
static void iterate(iteration *it) {
    renew_vectors(it);
    take_images(it, false, it->now.x);
    try_sigma(it);
    double before = INFINITY;
    for (int solves = 0; solves < MOST_SOLVES; solves++) {
        if (it->moves)
            move_value(it);
        measure(it);
        keep_if_best(it);
        if (it->moves)
            eig_roots_step(it->roots, &it->now.value, it->now.residual);
        bool is_done = it->now.residual <= fmax(it->roots->tolerance, EIG_EPS / 4) && solves > 0;
        if (is_done || !(it->now.residual < before / 2) || (it->moves && !eig_roots_may_go_on(it->roots)))
            break;
        before = it->now.residual;
        correct_vectors(it);
        take_images(it, false, it->now.x);
    }
}

/* An iteration comes ever nearer to a root at 0, and gains no digit of it. */
static void try_zero(iteration *it) {
    if (it->best.value == 0 || eig_abs(it->best.value) > sqrt(EIG_EPS) * it->roots->unit)
        return;
    copy_root(&it->best, &it->now);
    it->now.value = 0;
    take_images(it, false, it->now.x);
    measure(it);
    keep_if_best(it);
}

static iteration begin(eig_roots *roots, eig_complex value, bool moves) {
    eig_run *run = roots->run;
    int n = roots->model.n, terms = roots->model.term_count;
    iteration it = {roots, moves, .images = eig_array_new(run, n, terms, true), .work = eig_array_new(run, n, 1, true),
                    .weights = eig_array_new(run, terms, 1, true).values};
    eig_root *both[] = {&it.now, &it.best};
    roots->seed++;
    for (int k = 0; k < 2; k++)
        *both[k] = (eig_root){value, eig_array_random(run, n, true, roots->seed),
                              eig_array_random(run, n, true, roots->seed), .residual = INFINITY};
    return it;
}

static eig_root end(const iteration *it) {
    void *const owned[] = {it->now.x.values, it->now.y.values, it->images.values, it->work.values, it->weights};
    for (size_t k = 0; k < sizeof owned / sizeof *owned; k++)
        eig_free(it->roots->run, owned[k]);
    return it->best;
}

static bool refine_from(eig_roots *roots, eig_complex estimate) {
    iteration it = begin(roots, estimate, true);
    for (int round = 0, fruitless = 0; round < MOST_FACTORIZATIONS && factor_for(&it, round); round++) {
        double before = it.best.residual;
        iterate(&it);
        fruitless = it.best.residual < before / 2 ? 0 : fruitless + 1;
        bool is_settled = it.best.residual <= fmax(fruitless ? ACCEPTED : SETTLED, roots->tolerance);
        bool has_strayed = !(eig_abs(it.now.value - estimate) <= FARTHEST_MOVE * roots->unit);
        if (is_settled || has_strayed || fruitless > PATIENCE || !eig_roots_may_go_on(roots))
            break;
    }
    bool is_root = it.best.residual <= fmax(ACCEPTED, roots->tolerance) && roots->last.lu &&
                   eig_abs(it.best.value - estimate) <= FARTHEST_MOVE * roots->unit;
    if (is_root)
        try_zero(&it);
    copy_root(&it.best, &it.now);
    bool is_new = is_root && !is_known(&it);
    eig_roots_add(roots, end(&it));
    if (!is_new)
        eig_roots_remove(roots, roots->count - 1);
    return is_new;
}

/* From a real start all stays real, so a real problem's repeated value gets real vectors. */
bool eig_refine_root(eig_roots *roots, eig_complex estimate) {
    if (roots->is_definite)
        return refine_from(roots, creal(estimate));
    bool may_be_real =
        fabs(cimag(estimate)) <= NEIGHBOURING * roots->unit && eig_is_real_at(&roots->model, creal(estimate));
    if (may_be_real && refine_from(roots, creal(estimate)))
        return true;
    return (!may_be_real || cimag(estimate) != 0) && refine_from(roots, estimate);
}

eig_root eig_root_at(eig_roots *roots, eig_complex value) {
    iteration it = begin(roots, value, false);
    if (factor_near(roots, value, ASIDE * roots->unit)) {
        iterate(&it);
        try_zero(&it);
    }
    return end(&it);
}
