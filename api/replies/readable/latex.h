/* LaTeX that pdflatex takes without any package. */
#ifndef API_LATEX_H
#define API_LATEX_H

#include "api/replies/buffer.h"

/* Anyone's text, which stays text. A character that the standard fonts lack is given by its number. */
void api_latex_text(api_buffer *out, api_span text);

/* A number as printf writes it, for math mode: 1e-05 becomes a power of ten. */
void api_latex_number(api_buffer *out, api_span number);

/* Roughly how many digits wide a formula is set, and the widest piece of it that cannot be broken. */
typedef struct {
    double whole, unbroken;
} api_width;

api_width api_latex_width(const char *formula);

#endif
