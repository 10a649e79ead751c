/* The process's memory, kept close to what the budget has granted.
 *
 * A fresh page costs a fault, and a large request touches thousands, so it pays to reuse them. But the C library keeps
 * what each thread has freed, without a bound on the sum. So large blocks are mapped here, and those that are freed
 * wait in one store of a fixed size. All functions are thread-safe. */
#ifndef SERVER_MEMORY_HEAP_H
#define SERVER_MEMORY_HEAP_H

#include <stdbool.h>
#include <stddef.h>

/* Call it once, before any thread starts. */
void heap_start(size_t max_memory);

/* As malloc and free, but the size must be told again. The first argument is that of eig_budget, and unused. */
void *heap_allocate(void *user, size_t bytes);
void heap_release(void *user, void *memory, size_t bytes);

/* Returns to the system all that is free. */
void heap_trim(void);

/* Returns to the system the whole pages of a range whose content is no longer needed. */
void heap_discard(const void *memory, size_t bytes);

/* What is allocated, here and by the C library. */
size_t heap_used(void);

#endif
