/* How labels are compared. */
#ifndef API_LABELS_H
#define API_LABELS_H

#include "api/call.h"

/* The label, but a number without zeros at its end: 1.0 and 1 are one. */
api_span api_label_key(api_span label);
/* Whether they are 0, 1, 2, ... or 1, 2, 3, ... */
bool api_labels_count(const char *const *labels, size_t count);

/* For each of `labels`, the place of the same among `known`, or −1. Unless exact spellings pair them all, capitals and
 * punctuation do not count, nor the X that R puts before a digit. Returns whether all have places of their own. */
bool api_pair_labels(api_call *call, const char *const *known, const char *const *labels, size_t count, int *places);

#endif
