#ifndef SERVER_PAGES_INFO_H
#define SERVER_PAGES_INFO_H

#include "server/config.h"

/* The body of /v1/info, allocated by malloc; or NULL. Call it before any thread starts: it also seeds jansson. */
char *info_json(const config *c);

#endif
