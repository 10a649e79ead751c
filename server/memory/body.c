#include "server/memory/body.h"

#include "server/memory/heap.h"

#include <stdlib.h>
#include <string.h>

/* An upload is taken at its word only as far as it has kept it: it gets room for so many times what has arrived. */
enum { TRUST = 8 };

/* The heap's blocks cost few faults, but may be resident before any byte is in them. So all of the room is charged. */
static bool grow_towards_declared(body *b, account *payer, size_t declared, size_t needed) {
    size_t capacity = declared;
    while (capacity / TRUST >= needed)
        capacity /= TRUST;
    size_t more = capacity - b->capacity;
    if (!account_take(payer, more))
        return false;
    char *data = heap_allocate(NULL, capacity);
    if (!data) {
        account_give(payer, more);
        return false;
    }
    if (b->data) {
        memcpy(data, b->data, b->size);
        heap_release(NULL, b->data, b->capacity);
    }
    *b = (body){data, b->size, capacity, true};
    return true;
}

/* Only bytes that have arrived occupy fresh pages, so only those are charged. */
static bool make_room_for_chunk(body *b, account *payer, size_t size) {
    if (!account_take(payer, size))
        return false;
    size_t needed = b->size + size;
    if (needed <= b->capacity)
        return true;
    char *data = realloc(b->data, 2 * needed);
    if (!data) {
        account_give(payer, size);
        return false;
    }
    b->data = data;
    b->capacity = 2 * needed;
    return true;
}

static bool make_room(body *b, account *payer, size_t declared, size_t size) {
    size_t needed = b->size + size;
    if (declared == 0)
        return make_room_for_chunk(b, payer, size);
    return needed <= b->capacity || (needed <= declared && grow_towards_declared(b, payer, declared, needed));
}

bool body_append(body *b, account *payer, size_t declared, const char *data, size_t size) {
    if (!make_room(b, payer, declared, size))
        return false;
    memcpy(b->data + b->size, data, size);
    b->size += size;
    return true;
}

void body_drop(body *b, account *payer) {
    if (b->from_heap)
        heap_release(NULL, b->data, b->capacity);
    else
        free(b->data);
    account_give(payer, b->from_heap ? b->capacity : b->size);
    *b = (body){0};
}
