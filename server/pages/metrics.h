/* Counters and gauges in Prometheus's text format. Labels come from our own tables, never from a request. */
#ifndef SERVER_PAGES_METRICS_H
#define SERVER_PAGES_METRICS_H

#include "server/child/supervise.h"
#include "server/http/exchange.h"

/* Freed by free(). */
metrics *metrics_new(void);
void metrics_count(metrics *m, const exchange *x, double seconds);
void metrics_child_begins(metrics *m);
void metrics_child_ends(metrics *m, child_fate fate);
/* Allocated by malloc, or NULL. */
char *metrics_text(server *s, size_t *size);

#endif
