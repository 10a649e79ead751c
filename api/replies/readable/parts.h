/* What several readable replies have in them. */
#ifndef API_PARTS_H
#define API_PARTS_H

#include "api/replies/readable/page.h"
#include "api/replies/replies.h"
#include "api/replies/trace.h"

/* The trace as tables, one for each run of like steps. It is plain text. */
void api_write_trace_tables(api_buffer *out, const api_trace *trace);

/* An exact answer with the steps that one would take by hand. */
void api_write_worked(api_page page, const eig_exact *exact);

void api_write_modes(api_page page, const api_solution *solution);

#endif
