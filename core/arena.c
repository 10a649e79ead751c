/* The arena: a list of allocations, newest first, that are charged to one budget and freed together. */
#include "core/eigenserve.h"

#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

enum { ALIGNMENT = 64, HUGE_PAGE = 2 << 20 };

/* A tiny problem makes dozens of tiny allocations. The first of them come from the arena's own room, which costs
 * neither malloc nor the budget; but not in builds for ASan, which could not see their ends. */
#ifdef EIG_SEPARATE_ALLOCATIONS
enum { ROOM = 1, TINY = 0 };
#else
enum { ROOM = 8 << 10, TINY = 512 };
#endif

/* Sits directly before the memory that it describes. */
typedef struct header {
    struct header *newer, *older;
    void *allocation; /* NULL within the arena's own room */
    void (*cleanup)(void *memory);
    size_t bytes, charged, serial;
} header;

struct eig_arena {
    eig_budget budget;
    header *newest;
    size_t serial, used;
    char room[];
};

eig_arena *eig_arena_create(const eig_budget *budget) {
    eig_arena *arena = malloc(sizeof *arena + ROOM);
    if (arena)
        *arena = (eig_arena){.budget = budget ? *budget : (eig_budget){0}};
    return arena;
}

void eig_arena_destroy(eig_arena *arena) {
    if (arena)
        eig_arena_release(arena, 0);
    free(arena);
}

static void refund(const eig_arena *arena, size_t bytes) {
    if (arena->budget.give)
        arena->budget.give(arena->budget.user, bytes);
}

/* A large array in small pages costs a fault for each, and misses in the TLB at each column. */
static void prefer_huge_pages(char *memory, size_t bytes) {
    size_t skipped = -(uintptr_t)memory % HUGE_PAGE;
    if (bytes >= 16 * HUGE_PAGE)
        madvise(memory + skipped, (bytes - skipped) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
}

/* Places a header and the memory after it within `space`, which has ALIGNMENT bytes to spare. */
static void *enter(eig_arena *arena, char *space, void *allocation, size_t bytes) {
    char *memory = space + sizeof(header);
    memory += -(uintptr_t)memory % ALIGNMENT;
    header *block = (header *)memory - 1;
    *block = (header){
        .older = arena->newest, .allocation = allocation, .bytes = bytes, .charged = bytes, .serial = ++arena->serial};
    if (arena->newest)
        arena->newest->newer = block;
    arena->newest = block;
    return memory;
}

/* Allocates `bytes`, and charges `more` beside them. */
static void *allocate(eig_arena *arena, size_t bytes, size_t more) {
    const eig_budget *budget = &arena->budget;
    bytes += sizeof(header) + ALIGNMENT;
    if (budget->take && !budget->take(budget->user, bytes + more))
        return NULL;
    char *allocation = NULL;
    if (bytes < SIZE_MAX / 2)
        allocation = budget->allocate ? budget->allocate(budget->user, bytes) : malloc(bytes);
    if (!allocation) {
        refund(arena, bytes + more);
        return NULL;
    }
    if (!budget->allocate) /* whoever stands in for malloc knows better */
        prefer_huge_pages(allocation, bytes);
    void *memory = enter(arena, allocation, allocation, bytes);
    ((header *)memory - 1)->charged += more;
    return memory;
}

void *eig_arena_alloc(eig_arena *arena, size_t count, size_t size) {
    size_t bytes;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > SIZE_MAX / 2)
        bytes = SIZE_MAX / 2; /* the budget hears of it, and it is refused */
    if (bytes > TINY || arena->used + bytes + sizeof(header) + ALIGNMENT > ROOM)
        return allocate(arena, bytes, 0);
    char *memory = enter(arena, arena->room + arena->used, NULL, 0);
    arena->used = (size_t)(memory - arena->room) + bytes;
    return memory;
}

void *eig_arena_charge(eig_arena *arena, size_t bytes) {
    return allocate(arena, 0, bytes < SIZE_MAX / 2 ? bytes : SIZE_MAX / 2);
}

void eig_arena_free(eig_arena *arena, void *memory) {
    if (!memory)
        return;
    header *block = (header *)memory - 1;
    if (block->cleanup)
        block->cleanup(memory);
    if (block->older)
        block->older->newer = block->newer;
    if (block == arena->newest && !block->allocation) /* nothing lives in the room beyond it */
        arena->used = (size_t)((char *)block - arena->room);
    if (block == arena->newest)
        arena->newest = block->older;
    else
        block->newer->older = block->older;
    if (!block->allocation)
        return;
    size_t charged = block->charged;
    if (arena->budget.release)
        arena->budget.release(arena->budget.user, block->allocation, block->bytes);
    else
        free(block->allocation);
    refund(arena, charged);
}

void eig_arena_on_free(void *memory, void (*cleanup)(void *memory)) {
    ((header *)memory - 1)->cleanup = cleanup;
}

size_t eig_arena_mark(const eig_arena *arena) {
    return arena->serial;
}

void eig_arena_release(eig_arena *arena, size_t mark) {
    while (arena->newest && arena->newest->serial > mark)
        eig_arena_free(arena, arena->newest + 1);
}
