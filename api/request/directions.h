/* The option `directions`: influence vectors as rows of numbers, or axes by name. */
#ifndef API_DIRECTIONS_H
#define API_DIRECTIONS_H

#include "api/request/options.h"

/* Sets fields->core.directions and fields->axes, after the matrices have been read. `order` is that of
 * `matrix`, or 0 if there is none. */
void api_read_directions(api_call *call, api_fields *fields, int order);

#endif
