/* The characteristic polynomial of a matrix as it was written, and what its factorization tells. */
#include "core/exact/system.h"

#include <flint/fmpq_mat.h>
#include <flint/fmpz_mat.h>
#include <flint/fmpz_poly.h>

/* A rational matrix as M / denominator. It lives in the arena, so that a cancellation clears it too. */
typedef struct {
    fmpq_mat_t a;
    fmpz_mat_t m, power, product;
    fmpz_t denominator, factor;
    fmpz_poly_t integral;
    fmpq_poly_t monic;
    fmpq_t scale;
} rational_matrix;

static void clear_rational(void *memory) {
    rational_matrix *w = memory;
    fmpq_mat_clear(w->a);
    fmpz_mat_clear(w->m);
    fmpz_mat_clear(w->power);
    fmpz_mat_clear(w->product);
    fmpz_clear(w->denominator);
    fmpz_clear(w->factor);
    fmpz_poly_clear(w->integral);
    fmpq_poly_clear(w->monic);
    fmpq_clear(w->scale);
}

static rational_matrix *as_rational(const eig_exact_matrix *a) {
    slong n = a->n;
    rational_matrix *w = EIG_NEW(a->field->run, rational_matrix, 1);
    fmpq_mat_init(w->a, n, n);
    fmpz_mat_init(w->m, n, n);
    fmpz_mat_init(w->power, n, n);
    fmpz_mat_init(w->product, n, n);
    fmpz_init(w->denominator);
    fmpz_init(w->factor);
    fmpz_poly_init(w->integral);
    fmpq_poly_init(w->monic);
    fmpq_init(w->scale);
    eig_arena_on_free(w, clear_rational);
    for (slong k = 0; k < n * n; k++)
        if (!eig_surd_is_zero(&a->entries[k]))
            fmpq_poly_get_coeff_fmpq(fmpq_mat_entry(w->a, k / n, k % n), a->entries[k].parts, 0);
    fmpq_mat_get_fmpz_mat_matwise(w->m, w->denominator, w->a);
    return w;
}

static void expand_rational(const eig_exact_matrix *a, eig_surd *polynomial) {
    rational_matrix *w = as_rational(a);
    fmpz_mat_charpoly(w->integral, w->m);
    fmpq_poly_set_fmpz_poly(w->monic, w->integral);
    fmpz_set(fmpq_numref(w->scale), w->denominator);
    fmpq_poly_rescale(w->monic, w->monic, w->scale);
    fmpq_poly_make_monic(w->monic, w->monic);
    eig_surd_set_part(polynomial, 0, w->monic);
    eig_free(a->field->run, w);
}

/* Berkowitz's recurrence. Bordering A by a row r, a column c and a corner d turns its polynomial p into
 * (t − d) p − Σ rAᵏc ⌊p / tᵏ⁺¹⌋. */
static void expand_in_surds(const eig_exact_matrix *a, eig_surd *p) {
    const eig_field *f = a->field;
    int n = a->n;
    eig_surd *column = eig_surds_new(f->run, 2 * (size_t)n + 3), *next = column + n + 1, *series = next + n + 1;
    eig_surd_set_term(p, 1, 0, 0);
    for (int m = 0; m < n; m++) {
        eig_surd_set_term(series, 1, 1, 0); /* t − d − rc/t − rAc/t² − ..., times tᵐ */
        for (int i = 0; i <= m; i++)
            eig_surd_set(&column[i], &a->entries[i * n + m]);
        for (int k = 0; k <= m; k++) {
            eig_surd_subtract(series, series, &column[m]);
            eig_surd_raise(series, series, k < m);
            for (int i = 0; i <= m && k < m; i++) {
                eig_surd_set_term(&next[i], 0, 0, 0);
                for (int j = 0; j < m; j++)
                    eig_surd_add_product(f, &next[i], &a->entries[i * n + j], &column[j]);
            }
            for (int i = 0; i <= m; i++)
                eig_surd_swap(&column[i], &next[i]);
        }
        eig_surd_multiply(f, p, p, series);
        eig_surd_raise(p, p, -m);
    }
    eig_surds_free(f->run, column);
}

/* The roots of an irreducible f share the null space of f(A) equally. Horner's rule gives a multiple of f(A). */
static int nullity_of_each_root(const eig_exact_matrix *a, const eig_surd *polynomial) {
    rational_matrix *w = as_rational(a);
    const fmpq_poly_struct *f = polynomial->parts;
    slong n = a->n, degree = fmpq_poly_degree(f);
    fmpz_one(w->factor);
    for (slong k = degree; k >= 0; k--) {
        fmpz_mat_mul(w->product, w->power, w->m);
        fmpz_mat_swap(w->product, w->power);
        for (slong i = 0; i < n; i++)
            fmpz_addmul(fmpz_mat_entry(w->power, i, i), f->coeffs + k, w->factor);
        fmpz_mul(w->factor, w->factor, w->denominator);
        eig_tick(a->field->run, 100.0 * (double)(n * n * n), 0);
    }
    int nullity = (int)((n - fmpz_mat_rank(w->power)) / degree);
    eig_free(a->field->run, w);
    return nullity;
}

static void announce(eig_run *run, const eig_exact_matrix *a, slong bits, bool with_spaces) {
    double n = a->n, roots = (double)eig_field_degree(a->field), words = 1 + n * (double)bits / 60;
    double flops = 10 * n * n * (n + 100) * words, bytes = 64 * n * n * words;
    if (with_spaces) { /* n vectors of n polynomials, whose coefficients are n times as long as a determinant */
        double digits = n * n * n * roots * words * n * roots * FLINT_BITS / 3;
        flops += 200 * digits;
        bytes += digits;
    }
    eig_plan(run, flops, bytes);
    eig_plan_stretch(run, EIG_EXACT_SLOWNESS * flops);
}

static void round_coefficients(eig_run *run, const eig_exact_system *s, bool is_complex, eig_polynomial *p) {
    int n = s->a.n;
    eig_surd *coefficients = eig_surds_new(run, (size_t)n + 1);
    p->coefficients = eig_array_new(run, n + 1, 1, is_complex);
    for (int k = 0; k <= n; k++)
        eig_surd_coefficient(&coefficients[k], s->polynomial, n - k);
    eig_round_constants(s->a.field, coefficients, p->coefficients);
    eig_surds_free(run, coefficients);
}

static void find_values(eig_run *run, const eig_task *task, eig_exact_system *s, eig_pairs *pairs) {
    eig_polynomial *p = &pairs->polynomial;
    eig_complex *roots = EIG_NEW(run, eig_complex, s->a.n);
    s->factors = eig_surd_factor(s->a.field, s->polynomial);
    s->values = EIG_NEW(run, eig_exact_value, s->a.n);
    p->factor_count = s->factors.count;
    p->factors = EIG_NEW(run, eig_factor, p->factor_count);
    for (int f = 0; f < s->factors.count; f++) {
        const eig_surd *factor = &s->factors.list[f];
        int degree = (int)eig_surd_degree(factor);
        p->factors[f] = (eig_factor){degree, s->factors.multiplicities[f], eig_spell_coefficients(s->a.field, factor)};
        eig_roots *found = eig_find_roots(s->a.field, factor, task, roots, pairs);
        for (int k = 0; k < degree; k++)
            s->values[s->count++] = (eig_exact_value){f, k, roots[k], found, NULL};
    }
}

static int geometric_multiplicity(const eig_exact_system *s, const eig_exact_value *value) {
    int multiplicity = s->factors.multiplicities[value->factor];
    if (value->space)
        return value->space->dimension;
    if (multiplicity == 1 || s->hermitian)
        return multiplicity;
    return nullity_of_each_root(&s->a, &s->factors.list[value->factor]);
}

/* A defective value has fewer vectors than places, and its last is repeated. */
static void list_pairs(eig_run *run, const eig_exact_system *s, bool with_vectors, eig_pairs *pairs) {
    int n = s->a.n, geometric = 0;
    pairs->values = EIG_NEW(run, eig_complex, n);
    pairs->multiplicity = EIG_NEW(run, eig_multiplicity, n);
    pairs->right = with_vectors ? eig_array_new(run, n, n, true) : pairs->right;
    for (int k = 0; k < s->count; k++) {
        const eig_exact_value *value = &s->values[k];
        int multiplicity = s->factors.multiplicities[value->factor];
        geometric = value->index == 0 ? geometric_multiplicity(s, value) : geometric;
        if (with_vectors)
            eig_round_vectors(s, value, value->space->basis, geometric, true, pairs->right, pairs->count);
        for (int copy = 0; copy < multiplicity; copy++, pairs->count++) {
            pairs->values[pairs->count] = value->value;
            pairs->multiplicity[pairs->count] = (eig_multiplicity){multiplicity, geometric, k};
            for (int i = 0; with_vectors && copy >= geometric && i < n; i++)
                eig_set(pairs->right, i, pairs->count, eig_get(pairs->right, i, pairs->count - 1));
        }
    }
}

static bool suits_closed_forms(const eig_exact_matrix *a, slong bits) {
    slong n = a->n, roots = eig_field_degree(a->field);
    return n <= EIG_CLOSED_MAX_ORDER && n * roots <= EIG_CLOSED_MAX_DEGREE &&
           n * n * n * roots * bits <= EIG_CLOSED_MAX_SIZE;
}

static _Noreturn void refuse(eig_run *run, eig_exactness wanted, eig_loading loading, const char *entry) {
    if (wanted == EIG_DEMANDED && loading == EIG_TOO_MANY_ROOTS)
        eig_fail(run, EIG_UNSUPPORTED, "variant",
                 "The variant exact takes rational entries. For square roots, set exact=true.");
    if (loading == EIG_NOT_A_SURD)
        eig_fail(run, EIG_UNSUPPORTED, "matrix",
                 "Exact answers need entries that are built from rationals, i and square roots of real numbers, and "
                 "\"%.60s\" is not. Leave out exact, or give a decimal for it.",
                 entry);
    if (wanted == EIG_IN_CLOSED_FORM)
        eig_fail(run, EIG_EXACT_LIMIT, "matrix",
                 "Exact answers are limited to order n = %d, to n*d = %d and to n^3*d*bits = %d, where d doubles with "
                 "each independent square root or i (at most %d), and bits is the length of the entries over one "
                 "denominator. Use charpoly, or auto with certify.",
                 EIG_CLOSED_MAX_ORDER, EIG_CLOSED_MAX_DEGREE, EIG_CLOSED_MAX_SIZE, EIG_CLOSED_MAX_ROOTS);
    eig_fail(run, EIG_EXACT_LIMIT, "matrix",
             "The variant exact is limited to order %d, and to rational entries of %d/order bits over a common "
             "denominator. Use the variant hessenberg, or auto with certify.",
             EIG_EXACT_MAX_ORDER, EIG_EXACT_MAX_BITS);
}

static void clear_caches(void *memory) {
    (void)memory;
    flint_cleanup(); /* this thread's, which it would otherwise leak when it ends */
}

/* Returns the bits of the entries, or −1 if they are out of reach. */
static slong load(eig_run *run, const eig_task *task, eig_exactness wanted, eig_exact_system *s) {
    int n = task->a->n;
    bool closed = wanted == EIG_IN_CLOSED_FORM;
    slong max_bits = EIG_EXACT_MAX_BITS / n, bits = 0;
    const char *entry = "";
    eig_loading loading =
        n > (closed ? EIG_CLOSED_MAX_ORDER : EIG_EXACT_MAX_ORDER)
            ? EIG_TOO_LONG
            : eig_load_entries(run, task->source, max_bits, closed ? EIG_CLOSED_MAX_ROOTS : 0, &s->a, &entry);
    if (loading == EIG_LOADED) {
        s->hermitian = closed && !run->options->symmetrize ? eig_is_hermitian_as_written(&s->a) : task->a->hermitian;
        if (s->hermitian)
            eig_take_hermitian_part(&s->a);
        bits = eig_common_bits(&s->a, max_bits);
    }
    if (loading == EIG_LOADED && bits <= max_bits && (!closed || suits_closed_forms(&s->a, bits)))
        return bits;
    if (wanted != EIG_IF_IN_REACH)
        refuse(run, wanted, loading, entry);
    return -1;
}

/* Entries of full precision are measured ones. Unasked, their exact vectors would take ten times as long, for no gain.
 */
static bool wants_spaces(const eig_run *run, const eig_exact_matrix *a, slong bits, eig_exactness wanted) {
    enum { BITS_OF_TYPED_ENTRIES = 44 };
    if (wanted == EIG_IN_CLOSED_FORM)
        return true;
    bool is_worth_it = wanted == EIG_DEMANDED || bits <= BITS_OF_TYPED_ENTRIES;
    return is_worth_it && run->options->vectors != EIG_NO_VECTORS && suits_closed_forms(a, bits);
}

bool eig_exact_charpoly(eig_run *run, const eig_task *task, eig_exactness wanted, eig_pairs *pairs) {
    eig_exact_system *s = EIG_ZEROS(run, eig_exact_system, 1);
    eig_arena_on_free(s, clear_caches);
    slong bits = load(run, task, wanted, s);
    if (bits < 0)
        return false;
    bool with_spaces = wants_spaces(run, &s->a, bits, wanted);
    announce(run, &s->a, bits, with_spaces);
    s->polynomial = eig_surds_new(run, 1);
    (s->a.field->below ? expand_in_surds : expand_rational)(&s->a, s->polynomial);
    pairs->polynomial.exact = eig_spell_coefficients(s->a.field, s->polynomial);
    round_coefficients(run, s, task->a->is_complex, &pairs->polynomial);
    if (!eig_array_is_finite(pairs->polynomial.coefficients))
        return true;
    for (int k = 1; k <= s->a.n; k++)
        eig_emit_coefficient(run, k, eig_get(pairs->polynomial.coefficients, k, 0), (eig_array){0}, (eig_array){0});

    find_values(run, task, s, pairs);
    if (wanted == EIG_IN_CLOSED_FORM && pairs->stop != EIG_CONVERGED)
        eig_fail(run, EIG_UNSUPPORTED, "max_iterations",
                 "The eigenvalues could not be told apart within max_iterations.");
    with_spaces = with_spaces && pairs->stop == EIG_CONVERGED;
    if (with_spaces)
        eig_find_spaces(s, wanted == EIG_IN_CLOSED_FORM);
    list_pairs(run, s, with_spaces, pairs);
    pairs->system = wanted == EIG_IN_CLOSED_FORM ? s : NULL;
    return true;
}
