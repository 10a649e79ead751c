#include "server/pages/info.h"

#include <jansson.h>
#include <string.h>

static const char *accepts(bool hermitian_only) {
    return hermitian_only ? "hermitian" : "any";
}

static json_t *describe_method(const eig_method_info *m) {
    json_t *variants = json_array(), *options = json_array();
    for (const eig_variant_info *v = m->variants; v < m->variants + m->variant_count; v++)
        json_array_append_new(variants, json_pack("{ss ss ss}", "name", v->name, "algorithm", v->algorithm, "accepts",
                                                  accepts(v->hermitian_only)));
    for (const char *const *option = m->options; *option; option++)
        json_array_append_new(options, json_string(*option));
    return json_pack("{ss s[s*] ss ss so so}", "name", m->name, "aliases", m->alias, "summary", m->summary, "accepts",
                     accepts(m->hermitian_only), "variants", variants, "options", options);
}

static json_t *describe_limits(const config *c) {
    return json_pack("{sI si si sI sf si si si si si si si si si si si}", "max_body", (json_int_t)c->limits.max_body,
                     "max_order", c->limits.max_order, "max_sparse_order", c->limits.max_sparse_order, "max_memory",
                     (json_int_t)c->max_memory, "timeout", c->timeout, "workers", c->workers, "queue", c->queue,
                     "max_nesting", API_MAX_NESTING, "max_trace_steps", API_MAX_TRACE_STEPS, "max_full_trace_order",
                     EIG_FULL_TRACE_MAX_ORDER, "max_closed_order", EIG_CLOSED_MAX_ORDER, "max_digits", EIG_MAX_DIGITS,
                     "max_exact_order", EIG_EXACT_MAX_ORDER, "max_exact_bits", EIG_EXACT_MAX_BITS, "max_certify_order",
                     EIG_CERTIFY_MAX_ORDER, "max_polynomial_terms", EIG_MAX_POLYNOMIAL_TERMS);
}

static json_t *describe_jobs(const config *c) {
    if (strcmp(c->jobs, "off") == 0)
        return json_null();
    return json_pack("{ss sf sf sI}", "store", config_is_postgres(c->jobs) ? "postgresql" : "sqlite", "timeout",
                     c->job_timeout, "retention", c->job_retention, "max_size", (json_int_t)c->max_jobs_size);
}

char *info_json(const config *c) {
    json_object_seed(0);
    json_t *methods = json_array();
    for (int i = 0; eig_method_at(i); i++)
        json_array_append_new(methods, describe_method(eig_method_at(i)));
    eig_blas_info blas = eig_blas();
    json_t *info = json_pack("{ss so so s{ss ss si} ss so s[ss*]}", "version", EIG_VERSION, "methods", methods,
                             "limits", describe_limits(c), "blas", "library", blas.config, "kernels", blas.kernels,
                             "threads", c->blas_threads, "simd", eig_simd_name(eig_simd_resolve(c->limits.simd)),
                             "jobs", describe_jobs(c), "engines", "builtin", *c->mpi.command ? "slepc" : NULL);
    char *text = json_dumps(info, JSON_INDENT(2) | JSON_REAL_PRECISION(15));
    json_decref(info);
    return text;
}
