/* libeigenserve: eigenvalues, eigenvectors and the steps that led to them.
 *
 * The library keeps no state and never prints or exits, so any number of threads may call it, each with its own
 * arena; they take turns only within MUMPS and METIS. Inputs are never written to. Whatever a call returns lives in
 * the arena until that is destroyed.
 *
 * Zero means "the default" in every input structure. Releases add members at the end, so initialize with
 * `= {0}` or with designated initializers. Indices start at 0. */
#ifndef EIGENSERVE_H
#define EIGENSERVE_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

#define EIG_VERSION "0.1.0"

enum {
    EIG_FULL_TRACE_MAX_ORDER = 32, /* EIG_TRACE_FULL, and the Sturm sequences of eig_analyze */
    EIG_EXACT_MAX_ORDER = 64,      /* charpoly's exact variant */
    EIG_EXACT_MAX_BITS = 16384,    /* there: the order times the bits of the largest entry, denominators cleared */
    EIG_CERTIFY_MAX_ORDER = 128,   /* certificates for anything but a Hermitian matrix */
    EIG_STACK_MAX_ORDER = 4,       /* eig_solve_stack */
    EIG_MAX_POLYNOMIAL_TERMS = 1000,
    EIG_BATCH_MAX_ORDER = 48 /* eig_solve_batch */
};

/* The limits of eig_options.exact. With r independent square roots in the entries, of which i is one, d is 2^r. */
enum {
    EIG_CLOSED_MAX_ORDER = 24,
    EIG_CLOSED_MAX_ROOTS = 4,
    EIG_CLOSED_MAX_DEGREE = 80,    /* the order times d */
    EIG_CLOSED_MAX_SIZE = 1 << 17, /* the cube of the order, times d, times the bits of the entries */
    EIG_USUAL_DIGITS = 30,
    EIG_MAX_DIGITS = 1000
};

typedef double _Complex eig_complex;

/* ---- Memory ---- */

/* Asked before memory is allocated, beyond an arena's first 8 KiB, and told when it is freed. A refusal fails the call
 * with EIG_NO_MEMORY. */
typedef struct {
    bool (*take)(void *user, size_t bytes);
    void (*give)(void *user, size_t bytes);
    void *user;
    /* Both or neither: they stand in for malloc and free. */
    void *(*allocate)(void *user, size_t bytes);
    void (*release)(void *user, void *memory, size_t bytes);
} eig_budget;

typedef struct eig_arena eig_arena;

/* `budget` may be NULL. Returns NULL when memory is out. */
eig_arena *eig_arena_create(const eig_budget *budget);
void eig_arena_destroy(eig_arena *arena);
/* Uninitialized memory on a 64-byte boundary, or NULL. */
void *eig_arena_alloc(eig_arena *arena, size_t count, size_t size);
/* Takes bytes from the budget for memory that is allocated elsewhere. Returns a token that is freed as an allocation
 * is, or NULL. */
void *eig_arena_charge(eig_arena *arena, size_t bytes);
/* Frees one allocation early. NULL is ignored. */
void eig_arena_free(eig_arena *arena, void *memory);
/* Has `cleanup` called on an allocation just before it is freed. */
void eig_arena_on_free(void *memory, void (*cleanup)(void *memory));
/* eig_arena_release frees everything that was allocated after the mark was taken. */
size_t eig_arena_mark(const eig_arena *arena);
void eig_arena_release(eig_arena *arena, size_t mark);

/* ---- Errors ---- */

typedef enum {
    EIG_OK,
    EIG_INVALID_MATRIX, /* empty, malformed, not finite, or of different orders */
    EIG_INVALID_OPTION, /* an unknown name or a value out of range */
    EIG_UNSUPPORTED,    /* the method cannot take this problem or honour this option */
    EIG_OUT_OF_RANGE,   /* the answer does not fit a double */
    EIG_ORDER_LIMIT,    /* dense work past eig_options.max_order */
    EIG_EXACT_LIMIT,    /* past a limit EIG_EXACT_MAX_... or EIG_CLOSED_MAX_... */
    EIG_NO_MEMORY,
    EIG_CANCELLED, /* by the monitor */
    EIG_FAILED     /* a library beneath us failed, and there was no other route */
} eig_status;

typedef struct {
    const char *field; /* the input at fault, such as "matrix" or "shift"; may be NULL */
    char message[320]; /* the cause and the remedy */
} eig_error;

/* ---- Problems ---- */

typedef enum { EIG_COLUMN_MAJOR, EIG_ROW_MAJOR, EIG_SPARSE } eig_layout;

typedef struct {
    size_t offset;      /* in bytes */
    const char *reason; /* such as "a bracket should close here" */
} eig_syntax_error;

/* The value of an expression such as "sqrt(2)/2" or "\frac{\pi}{4}": numbers, i, pi, + - * / ^, brackets, and sqrt,
 * exp, log, sin, cos, tan, sinh, cosh and tanh on their principal branches. It is NaN if a step is not finite. */
bool eig_evaluate(const char *text, size_t size, eig_complex *value, eig_syntax_error *error);

/* Whether the text is a function for eig_term: such an expression, in z or lambda. */
bool eig_check_function(const char *text, size_t size, eig_syntax_error *error);

/* An entry as it was written: a decimal ("0.1", "-2e3"), a fraction ("1/3"), or any expression. */
typedef struct {
    int row, column;
    const char *text;
    bool negated;
} eig_literal;

typedef struct {
    int order;
    eig_layout layout;
    bool is_complex;
    const void *values; /* double or eig_complex: order² of them, or one for each stored entry */
    /* EIG_SPARSE is compressed columns, with rows strictly ascending in each and both triangles stored. */
    const int *column_start; /* order + 1 offsets */
    const int *row_index;
    /* Optional, for exact work: every nonzero entry; duplicates add up. Without them a
     * double stands for its 15-digit decimal if that reads back the same, else for its binary value. */
    const eig_literal *literals;
    size_t literal_count;
} eig_matrix;

typedef struct {
    eig_matrix matrix;
    const char *function; /* such as "exp(-z)" */
} eig_term;

/* A x = λ x;  with `b`, A x = λ B x;  with `polynomial` instead of both, (λᵈ P₀ + ... + λ P_{d-1} + P_d) x = 0;  or
 * with `nonlinear` alone, Σ fₖ(λ) Aₖ x = 0. */
typedef struct {
    const eig_matrix *a, *b;
    const eig_matrix *polynomial;
    int polynomial_terms; /* d + 1 */
    const eig_term *nonlinear;
    int nonlinear_terms; /* up to EIG_MAX_POLYNOMIAL_TERMS too */
} eig_problem;

/* A dense column-major array without padding. It is absent when `values` is NULL. */
typedef struct {
    int rows, columns;
    bool is_complex;
    void *values;
} eig_array;

/* ---- Watching a computation ---- */

typedef enum {
    EIG_ITERATE,
    EIG_ROTATE,
    EIG_SWEEP,
    EIG_REDUCE,
    EIG_DEFLATE,
    EIG_BISECT,
    EIG_COEFFICIENT,
    EIG_ROOTS,
    EIG_RESTART, /* the answer failed its check; the steps that follow are a second attempt */
    EIG_WINDOW   /* the rows p..q were searched for eigenvalues that have converged */
} eig_phase;

/* Which members of a step are set. */
enum {
    EIG_HAS_ERROR = 1 << 0,
    EIG_HAS_INDEX = 1 << 1,
    EIG_HAS_EIGENVALUE = 1 << 2, /* value */
    EIG_HAS_ROTATION = 1 << 3,   /* p, q, c, s */
    EIG_HAS_ANGLE = 1 << 4,
    EIG_HAS_ROTATIONS = 1 << 5,  /* count */
    EIG_HAS_SHIFTS = 1 << 6,     /* count, shifts, and the active block p..q */
    EIG_HAS_COLUMN = 1 << 7,     /* p */
    EIG_HAS_BRACKET = 1 << 8,    /* lower, upper, midpoint, count */
    EIG_HAS_COEFFICIENT = 1 << 9 /* index, value */
};

typedef struct {
    eig_phase phase;
    unsigned fields;
    long iteration; /* from 1 */
    double error;   /* what the stopping test watches; relative, so it does not scale with the matrix */
    int index, p, q, count;
    union {
        struct {
            double c, s, angle;
        } rotation;
        struct {
            double lower, upper, midpoint;
        } bracket;
        eig_complex shifts[2];
        eig_complex value;
    };
    eig_array vector, matrix; /* with EIG_TRACE_FULL; valid only during the callback */
} eig_step;

typedef enum {
    EIG_EVENT_PLAN,     /* before a large piece of work: the least that it will cost */
    EIG_EVENT_PROGRESS, /* every few hundred thousand operations of our own loops */
    EIG_EVENT_STEP      /* each step, when a trace was asked for */
} eig_event_kind;

typedef struct {
    eig_event_kind kind;
    const eig_step *step;
    double fraction; /* a rough measure of the work done, from 0 to 1; it never falls */
    double flops, bytes;
    /* Of a plan: about the most that one call into another library may now take, during which there are no events.
     * It counts as the operations that a matrix product would do in that time. */
    double stretch;
} eig_event;

/* Returns false to cancel the computation. */
typedef bool (*eig_monitor)(void *user, const eig_event *event);

/* Calls task(argument, i) once for each i below `count`, on any threads, and returns when all calls have. It does best
 * to take index 0 itself. A large solve calls it thousands of times, for some tens of microseconds each. */
typedef void (*eig_spreader)(void *user, void (*task)(void *argument, size_t index), void *argument, size_t count);

/* Other threads that may help. The result has the same bits with any number of them, and with none. */
typedef struct {
    eig_spreader spread;
    void *user;
    int threads; /* the most that can work at once, with the caller's own */
} eig_help;

/* ---- Another program as the solver ---- */

typedef enum { EIG_ASK_LOWEST, EIG_ASK_NEAREST, EIG_ASK_INTERVAL } eig_question_kind;

/* Some eigenpairs of A x = λ B x, with A and B real, symmetric and sparse. The engine sees to it that B is
 * semidefinite. */
typedef struct {
    eig_question_kind kind;
    const eig_matrix *a, *b; /* b may be NULL */
    int count, most;         /* that are wanted, unless it is an interval; and that an answer may have */
    double shift, interval[2];
    double floor, scale; /* no eigenvalue lies below the first, which may be −∞; the second is a typical modulus */
    double tolerance;
    eig_monitor monitor; /* for its progress; may be NULL */
    void *monitor_user;
} eig_engine_question;

/* It has every eigenvalue between the edges, which take in all that were asked for, and may have more. */
typedef struct {
    double *values; /* these two in the arena */
    eig_array vectors;
    long iterations;
    double edges[2];
} eig_engine_answer;

typedef struct {
    eig_status (*solve)(void *user, eig_arena *arena, const eig_engine_question *question, eig_engine_answer *answer,
                        eig_error *error);
    void *user;
} eig_engine;

/* ---- Options ---- */

typedef enum {
    EIG_WHICH_DEFAULT,
    EIG_SMALLEST,
    EIG_LARGEST,
    EIG_SMALLEST_MAGNITUDE,
    EIG_LARGEST_MAGNITUDE,
    EIG_NEAREST,
    EIG_SMALLEST_IMAGINARY,
    EIG_LARGEST_IMAGINARY
} eig_which;

typedef enum { EIG_REDUCTION_DEFAULT, EIG_HOUSEHOLDER, EIG_GIVENS } eig_reduction;
typedef enum { EIG_DEFLATION_DEFAULT, EIG_ORTHOGONALIZATION, EIG_HOUSEHOLDER_DEFLATION } eig_deflation;
typedef enum { EIG_NORMALIZE_DEFAULT, EIG_NORMALIZE_UNIT, EIG_NORMALIZE_MAX, EIG_NORMALIZE_B } eig_normalization;
typedef enum { EIG_TRACE_DEFAULT, EIG_TRACE_NONE, EIG_TRACE_SUMMARY, EIG_TRACE_FULL } eig_trace_level;
typedef enum { EIG_SIMD_BEST, EIG_SIMD_PORTABLE, EIG_SIMD_AVX2, EIG_SIMD_AVX512 } eig_simd;

/* For eig_options.vectors, whose other values are a number of vectors. */
enum { EIG_ALL_VECTORS = 0, EIG_NO_VECTORS = -1 };

/* openapi.yaml describes each option under the same name. */
typedef struct {
    const char *method, *variant; /* letter case is ignored */
    eig_reduction reduction;
    eig_deflation deflation;

    int count;
    eig_which which;
    bool has_shift, has_interval, has_indices;
    eig_complex shift;
    double interval[2]; /* low < real part ≤ high */
    int indices[2];     /* inclusive */

    int vectors;
    bool left_vectors;
    eig_normalization normalize;

    eig_array start;
    double tolerance;
    long max_iterations;
    bool symmetrize, error_bounds, certify;

    eig_trace_level trace; /* steps go to the monitor; by default a summary, for a named method */
    eig_monitor monitor;
    void *monitor_user;

    int max_order; /* of dense work; 0 for no limit */
    eig_simd simd; /* a level that the processor lacks falls back to the best that it has */

    double b_cutoff;
    double within; /* the greatest distance from the shift; 0 for any */
    eig_help help;
    bool exact;
    int digits; /* of eig_eigenspace.re and im; it implies `exact` */

    bool modal, has_frequencies; /* the next two imply `modal` */
    double frequencies[2];       /* low < hertz ≤ high */
    eig_array directions;        /* real, one in each column */

    eig_engine engine; /* if it is given, it solves in place of auto, and its answer is judged as any other */
} eig_options;

/* ---- Solving ---- */

typedef enum { EIG_GENERAL, EIG_SYMMETRIC, EIG_HERMITIAN } eig_structure;
typedef enum { EIG_CONVERGED, EIG_MAX_ITERATIONS, EIG_STAGNATED, EIG_BREAKDOWN } eig_stop_reason;

/* Why no wanted eigenvalue is missing. */
typedef enum {
    EIG_COMPLETENESS_UNKNOWN,
    EIG_COMPLETENESS_SEARCHED, /* an independent search found nothing better */
    EIG_COMPLETENESS_PROVEN    /* by the whole spectrum, by inertia, by Perron and Frobenius, or by a norm */
} eig_completeness;

typedef struct {
    const char *code; /* not_converged, equal_moduli, ill_conditioned, inaccurate, singular_pencil, ... */
    const char *message;
} eig_warning;

/* A measure that was not computed, or for which none was found, is NaN. */
typedef struct {
    eig_complex value; /* INFINITY for an infinite eigenvalue */
    double residual;   /* ‖Ax − λx‖₂ / (‖A‖_F ‖x‖₂), where the vector is returned */
    double condition, error_bound, radius;
    int multiplicity, geometric_multiplicity; /* from the exact polynomial, else 0 */
} eig_eigenvalue;

/* A monic factor, irreducible over the rationals and the entries. */
typedef struct {
    int degree, multiplicity;
    const char **coefficients;
} eig_factor;

/* det(λI − A), highest degree first. */
typedef struct {
    eig_array coefficients;
    const char **exact; /* such as "-744/125"; NULL for the floating-point variants */
    eig_factor *factors;
    int factor_count;
} eig_polynomial;

/* An exact number or polynomial, in SymPy's syntax and in LaTeX. */
typedef struct {
    const char *text, *latex;
} eig_formula;

/* Of one distinct eigenvalue. Matrices are by rows, and vectors follow each other. */
typedef struct {
    eig_formula value;   /* a closed form; or a name such as r1, in which the other formulas are polynomials */
    eig_formula root_of; /* for a name, its factor of the characteristic polynomial; else NULLs */
    int degree;
    const char **minimal_polynomial; /* over the rationals, monic, highest degree first */
    const char *re, *im;             /* in decimals */
    int multiplicity, dimension;
    const int *blocks;              /* the sizes of its `dimension` Jordan blocks, largest first */
    eig_formula *shifted, *echelon; /* A − λI, and its reduced row echelon form */
    eig_formula *basis;             /* `dimension` vectors, cleared of denominators and common factors */
    eig_formula *chains;            /* `multiplicity` vectors: each block's, from its eigenvector on */
} eig_eigenspace;

typedef struct {
    int order;
    eig_formula *matrix;
    eig_formula polynomial, factored; /* det(xI − A) */
    bool diagonalizable;
    int count;
    eig_eigenspace *spaces;          /* of the eigenvalues in the result, in their order */
    int size;                        /* their multiplicities, which add up to the order unless some were left out */
    eig_formula *jordan, *transform; /* J, size × size, and P, order × size, with A P = P J */
} eig_exact;

typedef enum { EIG_OSCILLATING, EIG_RIGID, EIG_OVERDAMPED, EIG_UNSTABLE } eig_motion;

/* An eigenvalue in an engineer's terms, if time is in seconds. What does not apply is NaN. */
typedef struct {
    eig_motion motion;
    double frequency, angular_frequency, period; /* without damping */
    double damping_ratio, damped_frequency;
    double growth_rate; /* an unstable mode grows as e^(rate · t); else 0 */
} eig_mode;

typedef struct {
    const char *method, *variant, *algorithm;
    int order;
    eig_structure structure;
    eig_stop_reason stop_reason;
    long iterations;
    bool traced; /* whether a trace was in effect */
    int count;
    eig_eigenvalue *eigenvalues;
    eig_array vectors, left_vectors; /* column i belongs to eigenvalue i */
    eig_polynomial polynomial;       /* from charpoly */
    eig_warning *warnings;
    int warning_count;
    eig_completeness completeness;
    const eig_exact *exact;                  /* NULL unless it was asked for */
    eig_mode *modes;                         /* likewise; one for each eigenvalue */
    bool is_damped;                          /* they are those of a quadratic problem */
    eig_array participation, effective_mass; /* a row for each direction, and a column for each mode */
} eig_result;

/* An iteration that does not converge is no error: see stop_reason and warnings. `options` and `error` may be NULL. */
eig_status eig_solve(eig_arena *arena, const eig_problem *problem, const eig_options *options, eig_result *result,
                     eig_error *error);

/* Many small matrices of one order, one after the other, each by rows. */
typedef struct {
    int order;
    int count;
    bool is_complex;
    const void *matrices;
} eig_batch;

/* Column k of each array is for matrix k, in eig_solve's default order and scaling. An array is complex only if it has
 * an entry that is. */
typedef struct {
    eig_array values;
    eig_array vectors; /* component i of vector j is in row i * order + j */
    double *residuals; /* count × order */
    bool *solved;
} eig_batch_result;

/* Solves the matrices one in each SIMD lane, several times as fast as eig_solve. It leaves to that any matrix that
 * might need a warning or a refinement, and any of an order at which lanes do not pay; their outputs mean nothing.
 * Of the options, symmetrize, simd, the monitor and EIG_NO_VECTORS apply. */
eig_status eig_solve_batch(eig_arena *arena, const eig_batch *batch, const eig_options *options,
                           eig_batch_result *result, eig_error *error);

/* The same for tiny real symmetric matrices, into the caller's arrays. */
typedef struct {
    int order; /* at most EIG_STACK_MAX_ORDER */
    size_t count;
    const double *matrices; /* count × order × order */
    double *values;         /* count × order */
    double *vectors;        /* count × order × order; component i of vector j is at [i * order + j] */
    double *residuals;      /* count × order */
    bool *solved;           /* false where the matrix is not finite and symmetric, or its check failed */
} eig_stack;

/* Matrices that are left unsolved can be given to eig_solve, which will say why or find another way. */
void eig_solve_stack(const eig_stack *stack, eig_simd simd);

/* ---- Reductions ---- */

typedef enum { EIG_TRIDIAGONAL = 1, EIG_HESSENBERG, EIG_FROBENIUS, EIG_SCHUR, EIG_JORDAN } eig_form;

typedef struct {
    eig_structure structure;
    eig_array matrix, transform; /* R and Z, with A Z = Z R */
    double residual;             /* ‖AZ − ZR‖_F / (‖A‖_F ‖Z‖_F) */
    eig_stop_reason stop_reason;
    eig_warning *warnings;
    int warning_count;
    const eig_exact *exact; /* of the Jordan form, which is found exactly and has the limits of that */
} eig_reduced;

/* Of the options, reduction, symmetrize, digits and those from trace to simd apply. */
eig_status eig_reduce(eig_arena *arena, const eig_matrix *a, eig_form form, const eig_options *options,
                      eig_reduced *reduced, eig_error *error);

/* ---- Analysis without solving ---- */

/* Gershgorin discs. A cluster is a connected set of m discs, and so holds exactly m eigenvalues. */
typedef struct {
    double *radii;
    int cluster_count;
    int *cluster_start; /* cluster c is members[cluster_start[c]] up to members[cluster_start[c + 1]], exclusive */
    int *members;
} eig_discs;

typedef struct {
    double point;
    int count;        /* finite eigenvalues below the point */
    double *sequence; /* p₀ ... pₙ of the tridiagonal form; NULL past EIG_FULL_TRACE_MAX_ORDER, and for a pencil */
} eig_sturm_row;

typedef enum { EIG_NO, EIG_YES, EIG_UNKNOWN } eig_answer;

typedef struct {
    int order;
    eig_structure structure;
    bool normal, unitary, triangular, hessenberg;
    eig_answer definite; /* positive definite; unknown if it takes a factorization past the limits */
    int lower_bandwidth, upper_bandwidth;
    double norm_one, norm_infinity, norm_frobenius, norm_max, spectral_radius_bound;
    eig_complex trace;
    eig_complex *centers;
    eig_discs rows, columns;
    eig_sturm_row *sturm; /* one for each point */
    eig_warning *warnings;
    int warning_count;
    eig_array matrix; /* A itself, in dense storage; absent past EIG_FULL_TRACE_MAX_ORDER */
} eig_analysis;

/* `points` is a real column, or absent. Of the options, symmetrize and those from monitor on apply. */
eig_status eig_analyze(eig_arena *arena, const eig_matrix *a, eig_array points, const eig_options *options,
                       eig_analysis *analysis, eig_error *error);
/* The same, but the counts are those of the definite pencil A x = λ B x. All else is about A. `b` may be NULL. */
eig_status eig_analyze_pencil(eig_arena *arena, const eig_matrix *a, const eig_matrix *b, eig_array points,
                              const eig_options *options, eig_analysis *analysis, eig_error *error);

/* ---- What this build offers ---- */

typedef struct {
    const char *name, *algorithm;
    bool hermitian_only;
} eig_variant_info;

typedef struct {
    const char *name, *alias, *summary;
    bool hermitian_only;
    const eig_variant_info *variants;
    int variant_count;
    const char *const *options; /* those that it honours beyond the ones that all methods do; ends with NULL */
} eig_method_info;

/* The method at `index`, or NULL past the last. */
const eig_method_info *eig_method_at(int index);

/* The level that runs when `wanted` is asked for, and the name of a level. */
eig_simd eig_simd_resolve(eig_simd wanted);
const char *eig_simd_name(eig_simd simd);

typedef struct {
    const char *config, *kernels;
    bool thread_safe;
    bool generic_kernels; /* it did not recognise a processor that has AVX2 */
} eig_blas_info;

eig_blas_info eig_blas(void);
/* Process-wide: call it once, before any solve. */
void eig_blas_set_threads(int threads);
/* Checks products and one eigensystem from the BLAS against plain loops, in some milliseconds. */
eig_status eig_blas_self_test(eig_error *error);

#ifdef __cplusplus
}
#endif
#endif
