/* One entry written as text: a decimal, a fraction or a complex number, in any of the usual spellings; or, where
 * people write them, an expression. */
#ifndef API_ENTRY_H
#define API_ENTRY_H

#include "api/call.h"

typedef enum { API_ENTRY_OK, API_ENTRY_EMPTY, API_ENTRY_UNREADABLE, API_ENTRY_NOT_FINITE } api_entry_status;

enum { API_ENTRY_LENGTH = 1200 };

typedef struct {
    eig_complex value;
    api_span literal; /* spelled as eig_literal wants it; it may lie in `spelling` */
    char spelling[API_ENTRY_LENGTH + 16];
} api_entry;

/* With API_DECIMAL_UNKNOWN the decimal mark is a point and digits cannot be grouped. */
api_entry_status api_parse_entry(api_span text, api_decimal decimal, api_entry *entry);

/* That, or a truth value, a percentage or an expression. */
api_entry_status api_parse_expression(api_span text, api_decimal decimal, api_entry *entry);

/* These refuse what is not a finite number, pointing into call->text. */
void api_read_entry(api_call *call, api_span text, api_entry *entry);
void api_read_expression(api_call *call, api_span text, api_entry *entry);
_Noreturn void api_refuse_entry(api_call *call, api_span text, api_entry_status status);

/* Makes one complex entry of two real ones. */
void api_join_parts(api_entry *real, const api_entry *imaginary);

/* What is wrong with an entry, to follow its quotation; and the code for it. */
const char *api_entry_fault(api_call *call, api_entry_status status, api_span text);

static inline api_code api_entry_code(api_entry_status status) {
    return status == API_ENTRY_NOT_FINITE ? API_NOT_FINITE : API_INVALID_MATRIX;
}

/* The length of the space at the start of the text, be it a no-break or a thin one; or 0. */
size_t api_space_length(const char *at, const char *end);

#endif
