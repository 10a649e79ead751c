/* Tables in layouts that have to be undone first. Each function lays its kind out as a plain sheet, and returns false
 * if the text is not of that kind. */
#ifndef API_RELAYOUT_H
#define API_RELAYOUT_H

#include "api/formats/table/sheet.h"

bool api_unwrap(api_sheet *sheet, api_span text);
/* The sheet has row labels and no header. */
bool api_join_levels(api_sheet *sheet, api_span text);

#endif
