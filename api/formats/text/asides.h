/* Text beside a matrix: titles, comments and notes. It may be skipped only if it cannot change the matrix. */
#ifndef API_ASIDES_H
#define API_ASIDES_H

#include "api/formats/entry.h"

/* A comment, in a file with a matrix of this order. Remarks on it if it may give a scale. */
void api_skip_comment(api_call *call, api_span line, size_t order);
/* A title or a note. Remarks on it also if it may be a row of another table. */
void api_skip_title(api_call *call, api_span line, size_t order);

/* Whether the text is a common factor with its sign, as in "1.0e+03 *" or "K = 10^3 ×". If not, its literal has no
 * data. */
bool api_parse_factor(api_span text, api_entry *factor);

/* The first size in a title, as in "4 x 4", "rows = 4, cols = 4" or "shape (4, 4)"; refuses one that is not square.
 * Or 0. */
double api_stated_order(api_call *call, api_span titles);

#endif
