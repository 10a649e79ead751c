/* Numbers in the fixed fields that Fortran writes. */
#ifndef API_FORTRAN_H
#define API_FORTRAN_H

#include "api/formats/entry.h"

/* An edit descriptor, such as (16I5) or (1P,4D20.12). */
typedef struct {
    int width, decimals, scale;
} api_descriptor;

/* Its width is 0 if it is not one of that kind. */
api_descriptor api_parse_descriptor(api_span text);

/* The fields of one line. They may touch; where none does they are parted at blanks, as some writers miscount. */
typedef struct {
    api_span rest;
    size_t width; /* 0 for blanks */
} api_fields_of_line;

api_fields_of_line api_fortran_line(api_span line, int width);
/* Empty at the line's end. */
api_span api_fortran_field(api_fields_of_line *line);

/* Remarks on a text that ends within a field, which begins so many characters into its line or a multiple of `width`
 * on. */
void api_remark_on_cut(api_call *call, api_span text, size_t margin, size_t width);

/* Returns false unless it is digits, perhaps after a sign. */
bool api_parse_whole(api_span field, long *value);
/* These refuse a field that is not what they read. A real's exponent may lack its letter, as in 1.5-3. */
long api_read_whole(api_call *call, api_span field, long least, long most, const char *what);
void api_read_real(api_call *call, api_span field, api_entry *entry);

#endif
