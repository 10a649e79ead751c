#include "server/memory/budget.h"

#include <stdint.h>

enum { STEP = 16 << 10, SLACK = 1 << 20 };

static bool ledger_take(ledger *l, size_t bytes) {
    size_t used = atomic_load(&l->used);
    while (bytes <= l->limit - used)
        if (atomic_compare_exchange_weak(&l->used, &used, used + bytes))
            return true;
    return false;
}

static bool draw_up_to(account *a, size_t needed) {
    for (size_t drawn = atomic_load(&a->drawn); drawn < needed; drawn = atomic_load(&a->drawn)) {
        size_t more = needed - drawn + STEP;
        if (needed > a->ledger->limit || !ledger_take(a->ledger, more)) {
            atomic_store(&a->refused, needed + STEP);
            return false;
        }
        atomic_fetch_add(&a->drawn, more);
    }
    return true;
}

static void return_surplus(account *a, size_t allowed) {
    size_t drawn = atomic_load(&a->drawn), held = atomic_load(&a->held), reserved = atomic_load(&a->reserved);
    size_t needed = held > reserved ? held : reserved;
    if (drawn > needed + allowed && atomic_compare_exchange_strong(&a->drawn, &drawn, needed))
        atomic_fetch_sub(&a->ledger->used, drawn - needed);
}

bool account_take(account *a, size_t bytes) {
    bytes = bytes < SIZE_MAX / 256 ? bytes : SIZE_MAX / 256;
    if (draw_up_to(a, atomic_fetch_add(&a->held, bytes) + bytes))
        return true;
    atomic_fetch_sub(&a->held, bytes);
    return false;
}

void account_give(account *a, size_t bytes) {
    atomic_fetch_sub(&a->held, bytes);
    return_surplus(a, SLACK);
}

bool account_reserve(account *a, double bytes) {
    size_t total = atomic_load(&a->held) + (size_t)(bytes < 0x1p55 ? bytes : 0x1p55);
    if (total > atomic_load(&a->reserved))
        atomic_store(&a->reserved, total);
    return draw_up_to(a, total);
}

void account_settle(account *a) {
    atomic_store(&a->reserved, 0);
    return_surplus(a, 0);
}

void account_close(account *a) {
    atomic_store(&a->held, 0);
    account_settle(a);
}

api_problem account_explain(account *a) {
    size_t refused = atomic_load(&a->refused), limit = a->ledger->limit;
    if (refused == 0)
        return (api_problem){0};
    if (refused > limit)
        return api_problem_new(API_MEMORY_LIMIT,
                               "This request needs at least %zu bytes, and the limit is %zu (--max-memory). Ask for "
                               "fewer vectors, a shorter trace or the format npz.",
                               refused, limit);
    return api_problem_new(API_MEMORY_BUSY,
                           "Other requests hold too much of the %zu bytes of --max-memory. Try again soon.", limit);
}
