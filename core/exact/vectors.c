/* From factors to eigenspaces, and from those to doubles. */
#include "core/exact/system.h"

enum { FIRST_PRECISION = 128 };

/* Marks the roots at which a part of their polynomial may vanish, and returns how many there are. */
static int find_zeros(eig_exact_value *values, int count, eig_space *space, slong precision, bool *vanishes) {
    eig_run *run = space->of.field->run;
    acb_ptr root = eig_balls_new(run, 2), value = root + 1;
    int found = 0;
    for (int k = 0; k < count; k++) {
        eig_root_ball(values[k].roots, values[k].index, precision, root);
        eig_surd_values(space->of.field, value, space->of.polynomial, 1, root, precision);
        vanishes[k] = acb_contains_zero(value);
        found += vanishes[k];
    }
    eig_balls_free(run, root);
    return found;
}

/* With more and more digits, only the true roots of a part are left. */
static void assign(eig_exact_value *values, int count, eig_space *space) {
    bool *vanishes = EIG_NEW(space->of.field->run, bool, count);
    slong precision = FIRST_PRECISION / 2;
    while (find_zeros(values, count, space, precision, vanishes) > eig_surd_degree(space->of.polynomial))
        precision *= 2;
    for (int k = 0; k < count; k++)
        values[k].space = vanishes[k] ? space : values[k].space;
}

void eig_find_spaces(eig_exact_system *s, bool closed) {
    eig_run *run = s->a.field->run;
    eig_exact_value *values = s->values;
    for (int f = 0; f < s->factors.count; f++) {
        int degree = (int)eig_surd_degree(&s->factors.list[f]);
        eig_irreducible whole = {s->a.field, &s->factors.list[f]}, *parts = EIG_NEW(run, eig_irreducible, degree);
        parts[0] = whole;
        int count = closed ? eig_split_by_radicals(whole, parts) : 1;
        eig_space *spaces = EIG_NEW(run, eig_space, count);
        for (int k = 0; k < count; k++) {
            spaces[k] = eig_find_space(&s->a, s->polynomial, parts[k], s->factors.multiplicities[f]);
            assign(values, degree, &spaces[k]);
        }
        values += degree;
    }
}

/* Gram and Schmidt's process; or, if not `orthogonal`, only its scaling. */
static void normalize(eig_run *run, acb_ptr x, int n, int count, bool orthogonal, slong precision) {
    acb_ptr product = eig_balls_new(run, 2), conjugate = product + 1;
    for (int j = 0; j < count; j++)
        for (int k = orthogonal ? 0 : j; k <= j; k++) {
            acb_zero(product);
            for (int i = 0; i < n; i++) {
                acb_conj(conjugate, x + k * n + i);
                acb_addmul(product, conjugate, x + j * n + i, precision);
            }
            if (k < j) {
                _acb_vec_scalar_submul(x + j * n, x + k * n, n, product, precision);
                continue;
            }
            arb_rsqrt(acb_realref(product), acb_realref(product), precision);
            _acb_vec_scalar_mul_arb(x + j * n, x + j * n, n, acb_realref(product), precision);
        }
    eig_balls_free(run, product);
}

void eig_round_vectors(const eig_exact_system *s, const eig_exact_value *value, const eig_surd *vectors, int count,
                       bool as_eigenvectors, eig_array out, int first) {
    const eig_field *f = value->space->of.field;
    int n = s->a.n;
    acb_ptr x = eig_balls_new(f->run, n * count + 1), root = x + n * count;
    for (slong precision = FIRST_PRECISION; precision == FIRST_PRECISION || !eig_balls_are_known(x, n * count);
         precision *= 2) {
        if (eig_surd_degree(value->space->of.polynomial) > 1)
            eig_root_ball(value->roots, value->index, precision, root);
        eig_surd_values(f, x, vectors, n * count, root, precision);
        if (as_eigenvectors)
            normalize(f->run, x, n, count, s->hermitian, precision);
    }
    for (int k = 0; k < n * count; k++)
        eig_set(out, k % n, first + k / n, eig_ball_round(x + k));
    eig_balls_free(f->run, x);
}
