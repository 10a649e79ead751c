/* Text beside a matrix: titles, comments and notes. It may be skipped only if it cannot change the matrix. */
#ifndef API_ASIDES_H
#define API_ASIDES_H

#include "api/formats/entry.h"

/* Remarks on a comment that may give a scale. */
void api_skip_comment(api_call *call, api_span line);
/* A title or a note, beside a matrix of this order; or of one that is not known, which is 0. Remarks on it also if it
 * may be a row of another table, or states another size. */
void api_skip_title(api_call *call, api_span line, size_t order);

/* Whether the text is a number that multiplies whatever follows it: "-", "1e3" or "1/3", but not "1 + 2". If not, its
 * literal has no data. */
bool api_parse_coefficient(api_span text, api_entry *factor);
/* Likewise with its sign of multiplication, and perhaps a name, as in "1.0e+03 *" or "K = 10^3 ×". */
bool api_parse_factor(api_span text, api_entry *factor);

/* The order that titles state, or 0. Refuses a size that is not square. */
double api_stated_order(api_call *call, api_span titles);
/* Refuses a list that has another number of entries than its titles state. */
void api_check_stated_count(api_call *call, api_span titles, size_t count);

#endif
