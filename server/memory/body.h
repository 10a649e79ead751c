/* The bytes of an upload, charged to an account as they arrive. Announcing a large body thus holds none of the budget.
 */
#ifndef SERVER_MEMORY_BODY_H
#define SERVER_MEMORY_BODY_H

#include "server/memory/budget.h"

typedef struct {
    char *data;
    size_t size, capacity;
    bool from_heap; /* the data is from heap_allocate, and its capacity is charged in full */
} body;

/* `declared` is 0 if the length is not known. Returns false if there is no memory. */
bool body_append(body *b, account *payer, size_t declared, const char *data, size_t size);
void body_drop(body *b, account *payer);

#endif
