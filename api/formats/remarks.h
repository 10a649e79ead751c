/* The readers' one rule: nothing is skipped that could change the matrix, and where a second reading is plausible, the
 * reply says so. These are the means of saying it. */
#ifndef API_REMARKS_H
#define API_REMARKS_H

#include "api/call.h"

/* Adds a warning about the file at call->pointer. Of labels_skipped and of mirrored a reply gets only the first. */
void api_remark(api_call *call, const char *code, const char *format, ...) __attribute__((format(printf, 3, 4)));

/* Names a second reading, and what would pick it. */
#define api_doubt(call, ...) api_remark(call, "ambiguous_input", __VA_ARGS__)

/* Tries one reading. If the text is at fault, it leaves no trace but `*problem`, and returns false. */
bool api_attempt(api_call *call, void (*read)(api_call *call, void *argument), void *argument, api_problem *problem);

#endif
