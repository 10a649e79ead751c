#include "core/driver/routes.h"

enum { ARNOLDI_FROM_ORDER = 400 };

static void add_route(job *j, const eig_method *method, eig_pencil_route reduction, bool balance) {
    j->routes[j->route_count++] = (route){method, reduction, balance};
}

static bool past_dense_limit(const eig_run *run, const job *j) {
    return run->options->max_order > 0 && j->a->n > run->options->max_order;
}

/* A few eigenvalues of a sparse problem. Within the dense limit, only where a Krylov method is both faster and sure. */
static bool suits_arnoldi(const eig_run *run, const job *j) {
    const eig_selection *s = &j->selection;
    bool tridiagonal = !j->b && j->a->hermitian && j->a->lower <= 1;
    if (!eig_is_sparse(j->a) || !s->count || (run->options->max_order > 0 && s->count > run->options->max_order) ||
        s->has_interval || s->has_indices || tridiagonal)
        return false;
    bool inner = s->which == EIG_NEAREST || s->which == EIG_SMALLEST_MAGNITUDE;
    bool sure = j->b ? inner || (s->which == EIG_SMALLEST && j->grading.mass)
                     : inner || j->a->hermitian || s->which == EIG_LARGEST_MAGNITUDE;
    int from_order = j->model.hermitian ? ARNOLDI_FROM_ORDER : 4 * ARNOLDI_FROM_ORDER;
    return past_dense_limit(run, j) || (sure && j->a->n >= from_order && s->count <= j->a->n / 20);
}

/* Asked for a trace, auto takes a method that has one. */
static const eig_method *traced_method(const job *j) {
    const eig_selection *s = &j->selection;
    bool few_of_many = eig_is_sparse(j->a) && (s->count || s->has_interval || s->has_indices);
    return eig_method_find(few_of_many && !j->b && j->a->hermitian ? "bisection" : "qr");
}

void eig_list_routes(const eig_run *run, job *j) {
    bool automatic = j->method->solve == eig_auto;
    const eig_method *method = automatic && eig_tracing(run) ? traced_method(j) : j->method;
    if (automatic && suits_arnoldi(run, j)) {
        add_route(j, eig_method_find("arnoldi"), EIG_AS_IT_IS, true);
        if (past_dense_limit(run, j))
            return;
    }
    bool stable = !(method->traits & (EIG_FRAGILE | EIG_PARTIAL));
    if (!j->b || method->traits & EIG_TAKES_PENCILS) {
        add_route(j, method, EIG_AS_IT_IS, true);
        if (stable && !j->a->hermitian)
            add_route(j, method, EIG_AS_IT_IS, false);
        return;
    }
    eig_which which = j->selection.which;
    bool low_modes = which == EIG_SMALLEST || which == EIG_SMALLEST_MAGNITUDE ||
                     (j->grading.wide && which != EIG_LARGEST && which != EIG_LARGEST_MAGNITUDE);
    if (stable && low_modes)
        add_route(j, method, EIG_BY_A, true);
    add_route(j, method, EIG_BY_B, true);
    if (stable && !low_modes)
        add_route(j, method, EIG_BY_A, true);
    bool hermitian_only = method->info.variants[EIG_MAX(j->variant, 0)].hermitian_only;
    if (!hermitian_only && method->solve != eig_auto)
        add_route(j, method, EIG_BY_INVERSE, true);
    if (automatic) {
        add_route(j, j->method, EIG_AS_IT_IS, true);
        add_route(j, j->method, EIG_AS_IT_IS, false);
    }
}
