#ifndef SERVER_PAGES_CONTRACT_H
#define SERVER_PAGES_CONTRACT_H

#include "api/api.h"

/* Our own openapi.yaml as JSON, for the reference page. Allocated by malloc; or NULL. */
char *contract_as_json(api_span yaml);

#endif
