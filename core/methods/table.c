/* The methods: one row each. */
#include "core/methods/method.h"

#include <strings.h>

#define VARIANTS(...)                                    \
    .variants = (const eig_variant_info[]){__VA_ARGS__}, \
    .variant_count = sizeof((const eig_variant_info[]){__VA_ARGS__}) / sizeof(eig_variant_info)
#define HONOURS(...) .options = ((const char *const[]){__VA_ARGS__, NULL})

static const eig_method METHODS[] = {
    {
        .info = {.name = "auto",
                 .summary = "The fastest reliable route for the structure found, checked before it is returned.",
                 VARIANTS({"auto", "chosen by the structure of the problem", false}),
                 HONOURS("interval", "indices", "within", "frequencies", "tolerance", "exact", "digits")},
        .advice = "Try qr, whose trace shows where it stalls.",
        .solve = eig_auto,
    },
    {
        .info = {.name = "power",
                 .summary = "The eigenvalues of largest modulus, by repeated multiplication.",
                 VARIANTS({"plain", "power iteration", false},
                          {"aitken", "power iteration with Aitken extrapolation", false}),
                 HONOURS("deflation", "start", "tolerance", "max_iterations")},
        .traits = EIG_FRAGILE | EIG_PARTIAL,
        .default_count = 1,
        .advice = "Raise max_iterations, or try the variant aitken, or inverse with a shift near the estimate.",
        .solve = eig_power_real,
        .solve_complex = eig_power_complex,
    },
    {
        .info = {.name = "inverse",
                 .alias = "inverse_iteration",
                 .summary = "The eigenvalues nearest a shift, by repeated linear solves.",
                 VARIANTS({"fixed", "LU inverse iteration", false}, {"rayleigh", "Rayleigh quotient iteration", false}),
                 HONOURS("start", "tolerance", "max_iterations")},
        .traits = EIG_FRAGILE | EIG_PARTIAL,
        .default_count = 1,
        .advice = "Move the shift nearer the eigenvalue that you want, or raise max_iterations.",
        .solve = eig_inverse_real,
        .solve_complex = eig_inverse_complex,
    },
    {
        .info = {.name = "jacobi",
                 .summary = "The whole spectrum of a Hermitian matrix by plane rotations, to high relative accuracy.",
                 .hermitian_only = true,
                 VARIANTS({"classical", "Jacobi rotations, largest entry first", true},
                          {"cyclic", "Jacobi rotations, row by row", true},
                          {"blocked", "Jacobi rotations on pairs of blocks, applied as matrix products", true}),
                 HONOURS("interval", "indices", "within", "frequencies", "tolerance", "max_iterations")},
        .traits = EIG_WIDE_RANGE,
        .advice = "Raise max_iterations, or try qr.",
        .solve = eig_jacobi_real,
        .solve_complex = eig_jacobi_complex,
    },
    {
        .info = {.name = "qr",
                 .summary = "The whole spectrum of any matrix, by unitary similarities.",
                 VARIANTS({"wilkinson", "implicit QR with Wilkinson's shift", false},
                          {"corner", "implicit QR with the last diagonal entry as shift", false},
                          {"unshifted", "QR without shifts", false},
                          {"francis", "implicit QR with Francis double shifts", false},
                          {"ql", "implicit QL with Wilkinson's shift", true},
                          {"multishift", "multishift QR with aggressive early deflation", false}),
                 HONOURS("reduction", "interval", "indices", "within", "frequencies", "tolerance", "max_iterations")},
        .advice = "Raise max_iterations, or use a shifted variant such as wilkinson or francis.",
        .solve = eig_qr,
    },
    {
        .info = {.name = "lr",
                 .summary = "The whole spectrum by Rutishauser's triangular similarities, which may break down.",
                 VARIANTS({"shifted", "LR with Wilkinson's shift", false}, {"unshifted", "LR without shifts", false}),
                 HONOURS("reduction", "interval", "indices", "within", "frequencies", "tolerance", "max_iterations")},
        .traits = EIG_FRAGILE,
        .advice = "Try the variant shifted, or qr, which cannot break down.",
        .solve = eig_lr,
    },
    {
        .info = {.name = "bisection",
                 .summary = "Any part of the spectrum of a Hermitian matrix, by counting eigenvalues.",
                 .hermitian_only = true,
                 VARIANTS({"sturm", "Sturm bisection and inverse iteration", true}),
                 HONOURS("reduction", "interval", "indices", "within", "frequencies", "tolerance", "max_iterations")},
        .advice = "Raise max_iterations: each one halves the intervals.",
        .solve = eig_bisection,
    },
    {
        .info = {.name = "charpoly",
                 .summary = "The characteristic polynomial and its roots, in floating point or exactly.",
                 VARIANTS({"krylov", "Krylov's vector sequence and Aberth's iteration", false},
                          {"leverrier", "Leverrier's power sums and Aberth's iteration", false},
                          {"faddeev", "the Faddeev-Leverrier recurrence and Aberth's iteration", false},
                          {"danilevsky", "Danilevsky's reduction to Frobenius form and Aberth's iteration", false},
                          {"hessenberg", "the Hessenberg recurrence and Aberth's iteration", false},
                          {"exact", "rational arithmetic, factorization and Aberth's iteration in balls", false}),
                 HONOURS("start", "interval", "indices", "within", "frequencies", "tolerance", "max_iterations",
                         "exact", "digits")},
        .traits = EIG_FRAGILE,
        .advice = "Raise max_iterations, or try qr.",
        .solve = eig_charpoly,
    },
    {
        .info = {.name = "arnoldi",
                 .alias = "lanczos",
                 .summary = "A few eigenpairs of a large problem, from a Krylov subspace.",
                 VARIANTS({"krylov_schur", "restarted Krylov-Schur", false}),
                 HONOURS("within", "frequencies", "start", "tolerance", "max_iterations")},
        .traits = EIG_PARTIAL | EIG_TAKES_PENCILS,
        .default_count = 6,
        .advice = "Give a shift near the eigenvalues that you want, or raise max_iterations.",
        .solve = eig_arnoldi_real,
        .solve_complex = eig_arnoldi_complex,
    },
    {
        .info = {.name = "contour",
                 .summary = "Every eigenvalue in a disc, of a nonlinear problem or any other, with a proven count.",
                 VARIANTS({"hankel", "contour integrals with higher moments, and Newton's method", false}),
                 HONOURS("within", "tolerance", "max_iterations")},
        .traits = EIG_FRAGILE | EIG_PARTIAL | EIG_TAKES_PENCILS | EIG_TAKES_FUNCTIONS | EIG_ENDS_BY_NEWTON,
        .advice = "Raise max_iterations, or take a smaller disc.",
        .solve = eig_contour,
    },
    {
        .info = {.name = "direct",
                 .summary = "The roots of the determinant that the secant method reaches from a shift.",
                 VARIANTS({"secant", "the secant method on the determinant", false}),
                 HONOURS("tolerance", "max_iterations")},
        .traits = EIG_FRAGILE | EIG_PARTIAL | EIG_TAKES_PENCILS | EIG_TAKES_FUNCTIONS,
        .default_count = 1,
        .advice = "Move the shift nearer the eigenvalue that you want, or use contour with within.",
        .solve = eig_direct,
    },
};

enum { METHOD_COUNT = sizeof METHODS / sizeof *METHODS };

const eig_method_info *eig_method_at(int index) {
    return index >= 0 && index < METHOD_COUNT ? &METHODS[index].info : NULL;
}

const eig_method *eig_method_find(const char *name) {
    for (const eig_method *method = METHODS; method < METHODS + METHOD_COUNT; method++)
        if (strcasecmp(name, method->info.name) == 0 ||
            (method->info.alias && strcasecmp(name, method->info.alias) == 0))
            return method;
    return NULL;
}
