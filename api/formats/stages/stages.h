/* What happens to a matrix after its reader, whatever its format. */
#ifndef API_STAGES_H
#define API_STAGES_H

#include "api/formats/file.h"

/* Where a matrix has entries that are not zero. */
typedef struct {
    bool above, below;
} api_sides;

api_sides api_sides_of(api_call *call, const eig_matrix *m);
/* Whether any entry off the diagonal has a mirror image that is not zero. */
bool api_has_pairs(api_call *call, const eig_matrix *m);
bool api_is_symmetric(api_call *call, const eig_matrix *m);
/* Whether, mirrored, it could be a covariance or a stiffness, whose minors of order 2 are not negative; or distances or
 * a graph, with a diagonal of zeros and nothing negative. A Markov chain is neither. */
bool api_resembles_a_half(api_call *call, const eig_matrix *m);

/* Fills in each missing mirror image, and refuses two that differ. */
void api_mirror_file(api_call *call, api_file *file);
/* The same, but only if a triangle is empty. For formats that hold one triangle of a symmetric matrix, or both. */
void api_complete_triangle(api_call *call, api_file *file);
/* Follows the option mirror; without it, remarks on a triangle that may be half of a matrix. */
void api_settle_triangles(api_call *call, api_file *file);

/* Follows the option graph. */
void api_make_laplacian(api_call *call, api_file *file);

/* Gives the matrices of one problem the same unknowns in the same order, as far as labels or indices tell.
 * Returns their labels, or NULL. */
const char **api_match_files(api_call *call, api_file *files, const api_input *inputs, size_t count);

#endif
