#include "server/body.h"

#include "server/heap.h"

#include <stdlib.h>
#include <string.h>

/* Once one part in so many has arrived, the upload is taken at its word. */
enum { EARNEST_SHARE = 8 };

/* Pages that another request has used cost no faults, but they are resident before any byte is in them. */
static bool move_to_used_pages(body *b, account *payer, size_t declared) {
    if (!account_take(payer, declared))
        return false;
    char *data = heap_allocate(NULL, declared);
    if (!data) {
        account_give(payer, declared);
        return false;
    }
    size_t size = b->size;
    if (size > 0)
        memcpy(data, b->data, size);
    body_drop(b, payer);
    *b = (body){data, size, declared, true};
    return true;
}

/* Only bytes that have arrived occupy fresh pages, so only those are charged. */
static bool make_room(body *b, account *payer, size_t declared, size_t size) {
    if (!account_take(payer, size))
        return false;
    size_t needed = b->size + size, capacity = declared >= needed ? declared : 2 * needed;
    if (needed <= b->capacity)
        return true;
    char *data = realloc(b->data, capacity);
    if (!data) {
        account_give(payer, size);
        return false;
    }
    b->data = data;
    b->capacity = capacity;
    return true;
}

bool body_append(body *b, account *payer, size_t declared, const char *data, size_t size) {
    size_t needed = b->size + size;
    bool is_earnest = needed <= declared && needed >= declared / EARNEST_SHARE;
    if (!b->whole && is_earnest && heap_keeps(declared) && !move_to_used_pages(b, payer, declared))
        return false;
    if (b->whole ? needed > b->capacity : !make_room(b, payer, declared, size))
        return false;
    memcpy(b->data + b->size, data, size);
    b->size = needed;
    return true;
}

void body_drop(body *b, account *payer) {
    if (b->whole)
        heap_release(NULL, b->data, b->capacity);
    else
        free(b->data);
    account_give(payer, b->whole ? b->capacity : b->size);
    *b = (body){0};
}
