#include "core/driver/options.h"

#include "core/driver/modes.h"
#include "core/methods/charpoly/charpoly.h"

#include <stdio.h>
#include <strings.h>

enum { LIST_SIZE = 160 };

static void append_name(char *list, const char *name) {
    size_t used = strlen(list);
    snprintf(list + used, LIST_SIZE - used, "%s%s", used ? ", " : "", name);
}

static const eig_method *exact_method(eig_run *run, const eig_method *asked, int *variant) {
    const eig_method *charpoly = eig_method_find("charpoly");
    if (asked != charpoly && asked->solve != eig_auto)
        eig_fail(run, EIG_UNSUPPORTED, "exact", "The method %s cannot honour exact. It is for auto, charpoly.",
                 asked->info.name);
    if (asked == charpoly && *variant >= 0 && *variant != EIG_CHARPOLY_EXACT)
        eig_fail(run, EIG_UNSUPPORTED, "variant", "With exact, the variant is exact too. Leave it out.");
    *variant = EIG_CHARPOLY_EXACT;
    return charpoly;
}

static const eig_method *engine_for(eig_run *run, const eig_method *asked) {
    const eig_options *o = run->options;
    if (asked->solve != eig_auto || eig_wants_closed_forms(o) || o->has_indices || o->b_cutoff != 0)
        eig_fail(run, EIG_UNSUPPORTED, "engine", "An engine does not go with method, exact, indices or b_cutoff.");
    return &EIG_BY_ENGINE;
}

const eig_method *eig_resolve_method(eig_run *run, const eig_problem *problem, int *variant) {
    const eig_options *options = run->options;
    const eig_method *method = eig_method_find(options->method ? options->method : "auto");
    char known[LIST_SIZE] = "";
    for (int i = 0; !method && eig_method_at(i); i++)
        append_name(known, eig_method_at(i)->name);
    if (!method)
        eig_fail(run, EIG_INVALID_OPTION, "method", "There is no method \"%.40s\". Choose from %s.", options->method,
                 known);

    *variant = -1;
    for (int i = 0; options->variant && i < method->info.variant_count; i++) {
        append_name(known, method->info.variants[i].name);
        if (strcasecmp(options->variant, method->info.variants[i].name) == 0)
            *variant = i;
    }
    if (options->variant && *variant < 0 && method->solve == eig_auto)
        eig_fail(run, EIG_INVALID_OPTION, "variant", "The variant \"%.40s\" needs a method.", options->variant);
    if (options->variant && *variant < 0)
        eig_fail(run, EIG_INVALID_OPTION, "variant", "The method %s has no variant \"%.40s\". Choose from %s.",
                 method->info.name, options->variant, known);
    if (options->engine.solve)
        return engine_for(run, method);
    if (problem->nonlinear && method->solve == eig_auto && !eig_wants_closed_forms(options))
        return eig_method_find("contour");
    return eig_wants_closed_forms(options) ? exact_method(run, method, variant) : method;
}

static bool honours(const eig_method_info *method, const char *option) {
    for (const char *const *name = method->options; *name; name++)
        if (strcmp(*name, option) == 0)
            return true;
    return false;
}

static void check_honoured(eig_run *run, const eig_method *method) {
    const eig_options *o = run->options;
    const struct {
        const char *name;
        bool given;
    } special[] = {{"reduction", o->reduction},
                   {"deflation", o->deflation},
                   {"interval", o->has_interval},
                   {"indices", o->has_indices},
                   {"within", o->within != 0},
                   {"frequencies", o->has_frequencies},
                   {"start", o->start.values != NULL},
                   {"tolerance", o->tolerance != 0},
                   {"max_iterations", o->max_iterations != 0}};
    for (size_t k = 0; k < sizeof special / sizeof *special; k++) {
        if (!special[k].given || honours(&method->info, special[k].name))
            continue;
        char others[LIST_SIZE] = "";
        for (int i = 0; eig_method_at(i); i++)
            if (honours(eig_method_at(i), special[k].name))
                append_name(others, eig_method_at(i)->name);
        eig_fail(run, EIG_UNSUPPORTED, special[k].name, "The method %s cannot honour %s. It is for %s.",
                 method->info.name, special[k].name, others);
    }
}

static void require(eig_run *run, bool holds, const char *field, const char *message) {
    if (!holds)
        eig_fail(run, EIG_INVALID_OPTION, field, "%s", message);
}

static void check_selection(eig_run *run, int total) {
    const eig_options *o = run->options;
    if (o->count < 0 || o->count > total)
        eig_fail(run, EIG_INVALID_OPTION, "count", "count must be from 1 to %d, the number of eigenvalues.", total);
    if (o->has_indices && (o->indices[0] < 0 || o->indices[0] > o->indices[1] || o->indices[1] >= total))
        eig_fail(run, EIG_INVALID_OPTION, "indices", "indices must be [first, last] with 0 <= first <= last <= %d.",
                 total - 1);
    require(run, !o->has_interval || o->interval[0] < o->interval[1], "interval",
            "interval must be [low, high] with low < high.");
    require(run, !o->has_interval || !o->has_indices, "indices", "Give interval or indices, not both.");
    require(run, o->which <= EIG_LARGEST_IMAGINARY, "which", "which is out of range.");
    require(run, !o->has_shift || eig_is_finite(o->shift), "shift", "shift must be finite.");
    require(run, !o->has_shift || !o->which || o->which == EIG_NEAREST, "shift",
            "A shift selects the eigenvalues nearest to it, so which must be nearest, or absent.");
    require(run, o->within >= 0 && isfinite(o->within), "within", "within must be a positive number.");
    require(run, o->within == 0 || !o->which || o->which == EIG_NEAREST, "within",
            "within selects the eigenvalues nearest the shift, so which must be nearest, or absent.");
}

void eig_check_trace(eig_run *run, int order) {
    if (run->trace == EIG_TRACE_FULL && order > EIG_FULL_TRACE_MAX_ORDER)
        eig_fail(run, EIG_UNSUPPORTED, "trace",
                 "A full trace is for orders up to %d, and this is %d. Ask for a summary.", EIG_FULL_TRACE_MAX_ORDER,
                 order);
}

void eig_check_exact(eig_run *run, const eig_model *model) {
    if (run->options->digits < 0 || run->options->digits > EIG_MAX_DIGITS)
        eig_fail(run, EIG_INVALID_OPTION, "digits", "digits must be from 1 to %d.", EIG_MAX_DIGITS);
    if (model->kind != EIG_STANDARD)
        eig_fail(run, EIG_UNSUPPORTED, "exact", "exact is for one matrix. For a pencil or a polynomial, use certify.");
}

static void check_cutoff(eig_run *run, const eig_model *model) {
    const eig_options *o = run->options;
    require(run, o->b_cutoff > 0 && o->b_cutoff < 1, "b_cutoff", "b_cutoff must lie between 0 and 1.");
    require(run, model->kind == EIG_PENCIL, "b_cutoff", "b_cutoff is for a pencil. Give b, or leave it out.");
    if (!model->terms[1].hermitian)
        eig_fail(run, EIG_UNSUPPORTED, "b_cutoff",
                 "b_cutoff needs a symmetric or Hermitian B. Leave it out, or set symmetrize.");
    if (o->start.values)
        eig_fail(run, EIG_UNSUPPORTED, "start", "b_cutoff changes the unknowns, so start cannot be given with it.");
}

static void check_nonlinear(eig_run *run, const eig_method *method) {
    const char *field = method == &EIG_BY_ENGINE ? "engine" : eig_wants_closed_forms(run->options) ? "exact" : "method";
    if (!(method->traits & EIG_TAKES_FUNCTIONS))
        eig_fail(run, EIG_UNSUPPORTED, field,
                 "A nonlinear problem is for the methods contour, which auto takes, and direct.");
    if (run->options->certify)
        eig_fail(run, EIG_UNSUPPORTED, "certify", "certify is not for nonlinear problems. Ask for error_bounds.");
}

static void check_region(eig_run *run, const eig_method *method) {
    static const double LEAST_RADIUS = 1e-12; /* of the shift: some thousands of doubles across */
    const eig_options *o = run->options;
    if (o->which && o->which != EIG_NEAREST)
        eig_fail(run, EIG_UNSUPPORTED, "which",
                 "The method %s looks around shift, so which must be nearest, or absent.", method->info.name);
    if (method->solve != eig_contour)
        return;
    require(run, o->within > 0, "within",
            "contour needs a disc: give its radius as within, and its centre as shift. For the eigenvalues that an "
            "iteration reaches from shift, use the method direct.");
    require(run, o->within >= LEAST_RADIUS * (o->has_shift ? eig_abs(o->shift) : 0) && o->within <= DBL_MAX / 16,
            "within", "within is too small beside shift, or too large, for a circle in double precision.");
}

static void check_band(eig_run *run) {
    const eig_options *o = run->options;
    require(run, 0 <= o->frequencies[0] && o->frequencies[0] < o->frequencies[1], "frequencies",
            "frequencies must be [low, high] in hertz, with 0 <= low < high.");
    require(run, !o->has_interval && !o->has_indices && !o->has_shift && o->within == 0 && !o->which, "frequencies",
            "frequencies selects the modes, so of the other ways to select only count goes with it.");
}

static void check_directions(eig_run *run, const eig_model *model) {
    eig_array r = run->options->directions;
    if (model->kind > EIG_PENCIL || !model->hermitian || model->is_complex)
        eig_fail(run, EIG_UNSUPPORTED, "directions",
                 "directions is for undamped modes: a real symmetric stiffness as matrix, and the mass as b.");
    if (r.rows != model->n || r.columns < 1)
        eig_fail(run, EIG_INVALID_OPTION, "directions", "Each direction must have %d components, not %d.", model->n,
                 r.rows);
    require(run, !r.is_complex && eig_array_is_finite(r), "directions", "directions must be real and finite.");
    eig_require_dense(run, r.rows, r.columns);
    require(run, r.columns <= EIG_MAX(r.rows, 6), "directions", "There are more directions than unknowns.");
}

static void check_modes(eig_run *run, const eig_model *model) {
    const eig_options *o = run->options;
    if (model->kind > EIG_PENCIL && model->degree != 2)
        eig_fail(run, EIG_UNSUPPORTED, "modal",
                 "modal is for K as matrix, perhaps with M as b, and for the polynomial [M, C, K].");
    if (model->degree == 2 && o->has_indices)
        eig_fail(run, EIG_UNSUPPORTED, "indices", "indices does not number damped modes. Use count or frequencies.");
    if (o->has_frequencies)
        check_band(run);
    if (o->directions.values)
        check_directions(run, model);
}

void eig_check_options(eig_run *run, const eig_model *model, const eig_method *method, int variant) {
    const eig_options *o = run->options;
    int total = eig_model_order(model);
    if (model->kind == EIG_NONLINEAR)
        check_nonlinear(run, method);
    check_selection(run, eig_eigenvalue_total(model));
    require(run, o->tolerance >= 0 && o->tolerance < 1, "tolerance", "tolerance must lie between 0 and 1.");
    require(run, o->max_iterations >= 0, "max_iterations", "max_iterations must be positive.");
    require(run, o->vectors >= EIG_NO_VECTORS, "vectors", "vectors must be true, false or a number of vectors.");
    require(run, !o->left_vectors || o->vectors != EIG_NO_VECTORS, "left_vectors",
            "Left vectors come with the right ones, so vectors cannot be false.");
    check_honoured(run, method);
    if (method->traits & EIG_TAKES_FUNCTIONS)
        check_region(run, method);
    if (eig_wants_closed_forms(o))
        eig_check_exact(run, model);
    if (eig_wants_modes(o))
        check_modes(run, model);
    if (o->b_cutoff != 0)
        check_cutoff(run, model);
    if (method->traits & EIG_PARTIAL)
        eig_require_dense(run, model->n, o->count);
    eig_check_trace(run, total);

    if (o->start.values && (o->start.rows != total || o->start.columns != 1))
        eig_fail(run, EIG_INVALID_OPTION, "start", "start must have %d components, not %d.", total, o->start.rows);
    require(run, !o->start.values || (eig_array_is_finite(o->start) && eig_array_norm(o->start) > 0), "start",
            "start must be finite, and not zero.");

    bool by_variant = !method->info.hermitian_only;
    if ((!by_variant || (variant >= 0 && method->info.variants[variant].hermitian_only)) &&
        (!model->hermitian || model->degree > 1))
        eig_fail(run, EIG_UNSUPPORTED, by_variant ? "variant" : "method",
                 "%s needs a symmetric or Hermitian problem, and this one is not. Use %s%s.",
                 by_variant ? method->info.variants[variant].name : method->info.name,
                 by_variant ? "another variant" : "qr or auto",
                 model->degree > 1 ? "" : ", or set symmetrize to solve the Hermitian part");
}

/* Far enough out to be beyond any spectrum, and near enough to be squared. */
static double in_model_units(const eig_model *model, double x) {
    if (model->kind == EIG_NONLINEAR)
        return x;
    double limit = fmax(1e100, 4 * model->terms->norm);
    return fmax(-limit, fmin(ldexp(x, -model->exponent), limit));
}

eig_selection eig_resolve_selection(const eig_options *o, const eig_model *model, const eig_method *method) {
    int usual_count = o->within > 0 ? 0 : EIG_MIN(method->default_count, eig_model_order(model));
    eig_selection s = {.count = o->count ? o->count : usual_count,
                       .which = o->which,
                       .has_interval = o->has_interval,
                       .has_indices = o->has_indices,
                       .interval = {o->interval[0], o->interval[1]},
                       .indices = {o->indices[0], o->indices[1]},
                       .within = o->within};
    s = eig_selection_in_unit(&s, model->exponent);
    if (o->has_shift)
        s.shift = CMPLX(in_model_units(model, creal(o->shift)), in_model_units(model, cimag(o->shift)));
    if (!s.which && (o->has_shift || o->within > 0 || method->solve == eig_inverse_real || method->solve == eig_direct))
        s.which = EIG_NEAREST;
    if (!s.which && s.count)
        s.which = EIG_LARGEST_MAGNITUDE;
    return s;
}
