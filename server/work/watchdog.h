/* The thread that keeps the time for every open request. libmicrohttpd neither times a suspended connection nor
 * notices that its client has gone, and any byte at all restarts its timeout for an upload. */
#ifndef SERVER_WORK_WATCHDOG_H
#define SERVER_WORK_WATCHDOG_H

#include "server/http/exchange.h"

watchdog *watchdog_start(void);
void watchdog_stop(watchdog *w);

/* An exchange's socket stays open until it has been removed. */
void watchdog_add(watchdog *w, exchange *x);
void watchdog_remove(watchdog *w, exchange *x);
size_t watchdog_count(watchdog *w);

/* From now on all work is refused as draining, and all uploads are cut off. */
void watchdog_cancel_all(watchdog *w);

#endif
