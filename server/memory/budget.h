/* One budget of memory over all uploads, solves and replies. Each request has an account, which draws on the shared
 * ledger in large steps. All functions are thread-safe. */
#ifndef SERVER_MEMORY_BUDGET_H
#define SERVER_MEMORY_BUDGET_H

#include "api/problem.h"

#include <stdatomic.h>

typedef struct {
    size_t limit;
    atomic_size_t used;
} ledger;

typedef struct {
    ledger *ledger;
    atomic_size_t held;     /* by allocations */
    atomic_size_t reserved; /* for work that has been announced */
    atomic_size_t drawn;    /* from the ledger: at least either of those */
    atomic_size_t refused;  /* what the account would have held at its last refusal, or 0 */
} account;

bool account_take(account *a, size_t bytes);
void account_give(account *a, size_t bytes);
/* Secures `bytes` beyond what is held, so that work which starts can also finish. */
bool account_reserve(account *a, double bytes);
/* Returns to the ledger all that is not held. */
void account_settle(account *a);
/* Returns everything, held or not. */
void account_close(account *a);
/* Why the account was refused: the request alone is too large (413), or others are in its way (429). */
api_problem account_explain(account *a);

#endif
