/* What a line of prose says of the numbers beside it. */
#ifndef API_PROSE_H
#define API_PROSE_H

#include "api/call.h"

/* Whether it may give a scale, as "in thousands", "(1e6 N/m)" and "multiplied by 2" do. */
bool api_may_give_a_scale(api_span line);
/* The length of the sign of multiplication that ends it, or 0. */
size_t api_final_times(api_span text);

/* The first size, as in "4 x 4", "4 rows x 4", "rows = 4, cols = 4" or "shape (4, 4)". Returns where it begins, or
 * NULL. */
const char *api_find_size(api_span text, double sizes[2]);
/* The number of entries, as in "nnz = 9" or "with 9 stored"; or −1. */
double api_find_count(api_span text);

#endif
