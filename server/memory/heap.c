#include "server/memory/heap.h"

#include <malloc.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

/* ASan can see the ends only of what malloc gives. */
#ifdef EIG_SEPARATE_ALLOCATIONS
#define LEAST_BLOCK SIZE_MAX
#else
#define LEAST_BLOCK ((size_t)128 << 10)
#endif

enum {
    MOST_STORED_BYTES = 64 << 20, /* all that a request of order 1,000 takes */
    SHARE_OF_BUDGET = 8,          /* but no more than one part in so many of --max-memory */
    MOST_STORED_BLOCKS = 128,
    HUGE_PAGES_FROM = 4 << 20,
    SLACK_SHARE = 8, /* a block that is larger by no more than one part in so many is used as it is */
    HEAD = 64,       /* so its true size stands before what is handed out */
    /* For what is left to the C library: its arenas, what each keeps at its top, and what it maps on its own. */
    ARENAS = 8,
    ARENA_KEEPS = 2 << 20,
    ARENA_MAPS_FROM = 1 << 20
};

typedef struct {
    void *memory;
    size_t bytes;
} block;

static struct {
    pthread_mutex_t lock;
    block blocks[MOST_STORED_BLOCKS]; /* the oldest first */
    int count;
    size_t bytes, limit;
} store = {.lock = PTHREAD_MUTEX_INITIALIZER};

static atomic_size_t bytes_in_use;

void heap_start(size_t max_memory) {
    store.limit = max_memory / SHARE_OF_BUDGET < MOST_STORED_BYTES ? max_memory / SHARE_OF_BUDGET : MOST_STORED_BYTES;
    mallopt(M_ARENA_MAX, ARENAS);
    mallopt(M_TRIM_THRESHOLD, ARENA_KEEPS);
    mallopt(M_TOP_PAD, ARENA_KEEPS / 2);
    mallopt(M_MMAP_THRESHOLD, ARENA_MAPS_FROM);
}

static bool is_kept(size_t bytes) {
    return bytes >= LEAST_BLOCK && bytes <= store.limit;
}

/* With the lock held. */
static block remove_at(int index) {
    block removed = store.blocks[index];
    store.count--;
    store.bytes -= removed.bytes;
    memmove(&store.blocks[index], &store.blocks[index + 1], (size_t)(store.count - index) * sizeof(block));
    return removed;
}

/* The stored block that is nearest in size, if that is within half of it either way. */
static block take_nearest(size_t bytes) {
    pthread_mutex_lock(&store.lock);
    int best = -1;
    size_t least = bytes / 2;
    for (int k = 0; k < store.count; k++) {
        size_t size = store.blocks[k].bytes, difference = size > bytes ? size - bytes : bytes - size;
        if (difference <= least) {
            least = difference;
            best = k;
        }
    }
    block taken = best >= 0 ? remove_at(best) : (block){0};
    pthread_mutex_unlock(&store.lock);
    return taken;
}

static block resized(block old, size_t bytes) {
    void *memory = old.memory ? mremap(old.memory, old.bytes, bytes, MREMAP_MAYMOVE)
                              : mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED) {
        if (old.memory)
            munmap(old.memory, old.bytes);
        return (block){0};
    }
    if (bytes >= HUGE_PAGES_FROM)
        madvise(memory, bytes, MADV_HUGEPAGE);
    return (block){memory, bytes};
}

void *heap_allocate(void *user, size_t bytes) {
    (void)user;
    if (bytes < LEAST_BLOCK)
        return malloc(bytes);
    bytes += HEAD;
    block b = take_nearest(bytes);
    if (b.bytes < bytes || b.bytes - bytes > bytes / SLACK_SHARE)
        b = resized(b, bytes);
    if (!b.memory)
        return NULL;
    atomic_fetch_add(&bytes_in_use, b.bytes);
    *(size_t *)b.memory = b.bytes;
    return (char *)b.memory + HEAD;
}

/* Stores the block, if there is one, and unmaps the oldest until no more than `limit` bytes are left. */
static void store_within(block added, size_t limit) {
    block dropped[MOST_STORED_BLOCKS];
    int count = 0;
    pthread_mutex_lock(&store.lock);
    while (store.count == MOST_STORED_BLOCKS || store.bytes + added.bytes > limit)
        dropped[count++] = remove_at(0);
    if (added.memory)
        store.blocks[store.count++] = added;
    store.bytes += added.bytes;
    pthread_mutex_unlock(&store.lock);
    for (int k = 0; k < count; k++)
        munmap(dropped[k].memory, dropped[k].bytes);
}

void heap_release(void *user, void *memory, size_t bytes) {
    (void)user;
    if (bytes < LEAST_BLOCK) {
        free(memory);
        return;
    }
    memory = (char *)memory - HEAD;
    bytes = *(size_t *)memory;
    atomic_fetch_sub(&bytes_in_use, bytes);
    if (is_kept(bytes))
        store_within((block){memory, bytes}, store.limit);
    else
        munmap(memory, bytes);
}

void heap_trim(void) {
    store_within((block){0}, 0);
    malloc_trim(0);
}

void heap_discard(const void *memory, size_t bytes) {
    size_t page = (size_t)sysconf(_SC_PAGESIZE), skipped = -(uintptr_t)memory % page;
    if (bytes >= skipped + page)
        madvise((char *)memory + skipped, (bytes - skipped) / page * page, MADV_DONTNEED);
}

size_t heap_used(void) {
    struct mallinfo2 own = mallinfo2();
    return own.uordblks + own.hblkhd + atomic_load(&bytes_in_use);
}
