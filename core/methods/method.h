/* The methods, and what the driver knows of each. */
#ifndef EIG_METHOD_H
#define EIG_METHOD_H

#include "core/problem/task.h"

/* The start vector of the options, or else the fixed pseudo-random one. */
eig_array eig_start_vector(eig_run *run, int n, bool is_complex);

enum {
    EIG_FRAGILE = 1 << 0,         /* not backward stable, so its values are always checked through vectors */
    EIG_PARTIAL = 1 << 1,         /* steers towards the selection, and stops at a residual of 1e-12 */
    EIG_TAKES_PENCILS = 1 << 2,   /* works on A and B as they are */
    EIG_WIDE_RANGE = 1 << 3,      /* squares no entry, so a graded matrix need not be scaled into underflow */
    EIG_TAKES_FUNCTIONS = 1 << 4, /* needs only T(z) at points, so it takes nonlinear problems */
    EIG_ENDS_BY_NEWTON = 1 << 5,  /* refinement is part of it, so the driver's may go on from there */
};
#define EIG_PARTIAL_TOLERANCE 1e-12

/* Up to this order, a factorization of a sparse matrix for each left vector is no great cost. */
enum { EIG_FACTORED_FOR_LEFT_UP_TO = 1000 };

typedef struct {
    eig_method_info info;
    unsigned traits;
    int default_count;
    const char *advice;                /* what to try when it does not converge */
    eig_solver *solve, *solve_complex; /* the second, if there is one, takes complex problems */
} eig_method;

/* The method with this name or alias, in any letter case; or NULL. */
const eig_method *eig_method_find(const char *name);

/* What stands in for auto where the options have an engine. */
extern const eig_method EIG_BY_ENGINE;

/* The variants of each method, in the order of the table. */
enum { EIG_POWER_PLAIN, EIG_POWER_AITKEN };
enum { EIG_INVERSE_FIXED, EIG_INVERSE_RAYLEIGH };
enum { EIG_JACOBI_CLASSICAL, EIG_JACOBI_CYCLIC, EIG_JACOBI_BLOCKED };
enum { EIG_QR_WILKINSON, EIG_QR_CORNER, EIG_QR_UNSHIFTED, EIG_QR_FRANCIS, EIG_QR_QL, EIG_QR_MULTISHIFT };
enum { EIG_LR_SHIFTED, EIG_LR_UNSHIFTED };
enum {
    EIG_CHARPOLY_KRYLOV,
    EIG_CHARPOLY_LEVERRIER,
    EIG_CHARPOLY_FADDEEV,
    EIG_CHARPOLY_DANILEVSKY,
    EIG_CHARPOLY_HESSENBERG,
    EIG_CHARPOLY_EXACT
};

eig_solver eig_auto, eig_qr, eig_lr, eig_bisection, eig_charpoly, eig_contour, eig_direct;
eig_solver eig_power_real, eig_power_complex, eig_inverse_real, eig_inverse_complex;
eig_solver eig_jacobi_real, eig_jacobi_complex, eig_arnoldi_real, eig_arnoldi_complex;

#endif
