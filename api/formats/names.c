#include "api/formats/names.h"

#include "api/numbers.h"

#include <sys/auxv.h>

/* Open addressing, at most half full. An empty slot has the number 0, and the others count from 1. */
struct api_slot {
    uint32_t hash;
    int number;
};

/* The key is the kernel's random bytes for this process, so no file can be made to collide. */
static uint32_t hash_of(api_span name) {
    uint64_t key[2];
    memcpy(key, (const void *)getauxval(AT_RANDOM), sizeof key); /* NOLINT(performance-no-int-to-ptr) */
    uint64_t hash = key[0] ^ name.size;
    for (size_t k = 0; k < name.size; k++) {
        hash = (hash ^ (unsigned char)name.data[k]) * (key[1] | 1);
        hash ^= hash >> 29;
    }
    return (uint32_t)(hash * 0x9E3779B97F4A7C15 >> 32);
}

/* The name's slot, or the empty one where it belongs. */
static struct api_slot *slot_of(const api_names *names, api_span name, uint32_t hash) {
    for (size_t k = hash;; k++) {
        struct api_slot *slot = &names->slots[k & (names->slot_count - 1)];
        if (slot->number == 0 || (slot->hash == hash && api_equals(name, names->texts[slot->number - 1])))
            return slot;
    }
}

static void grow(api_names *names) {
    struct api_slot *old = names->slots;
    size_t old_count = names->slot_count;
    names->slot_count = API_MAX(4 * old_count, 64);
    names->slots = api_zeros(names->call, names->slot_count, sizeof *old);
    for (size_t k = 0; k < old_count; k++)
        if (old[k].number)
            *slot_of(names, api_span_of(names->texts[old[k].number - 1]), old[k].hash) = old[k];
    eig_arena_free(names->call->arena, old);
}

int api_name_find(const api_names *names, api_span name) {
    return names->slots ? slot_of(names, name, hash_of(name))->number - 1 : -1;
}

int api_name_add(api_names *names, api_span name) {
    api_call *call = names->call;
    name.size = strnlen(name.data, name.size);
    if (2 * names->count >= names->slot_count)
        grow(names);
    uint32_t hash = hash_of(name);
    struct api_slot *slot = slot_of(names, name, hash);
    if (slot->number == 0) {
        if (names->count >= (size_t)call->request->limits->max_order)
            api_require_order(call, (double)names->count + 1, true);
        names->texts = api_grow(call, call->arena, names->texts, &names->capacity, names->count + 1, sizeof(char *));
        names->texts[names->count++] = api_copy(call, name);
        *slot = (struct api_slot){hash, (int)names->count};
    }
    return slot->number - 1;
}

int api_name_add_node(api_names *names, long node, long direction) {
    char text[2 * API_INTEGER_ROOM + 2], *end = api_write_integer(node, text);
    *end++ = '.';
    return api_name_add(names, api_between(text, api_write_integer(direction, end)));
}

typedef struct {
    long node, direction;
    const char *text;
    int number;
} sort_key;

static int by_node(const void *first, const void *second) {
    const sort_key *x = first, *y = second;
    if (x->node != y->node)
        return x->node < y->node ? -1 : 1;
    return x->direction != y->direction ? (x->direction < y->direction ? -1 : 1) : x->number - y->number;
}

int *api_names_sort(api_names *names) {
    sort_key *keys = API_NEW(names->call, sort_key, names->count);
    bool numbered = true;
    for (size_t k = 0; k < names->count; k++) {
        char *end;
        keys[k] = (sort_key){.node = strtol(names->texts[k], &end, 10), .text = names->texts[k], .number = (int)k};
        keys[k].direction = *end == '.' ? strtol(end + 1, &end, 10) : 0;
        numbered = numbered && end > names->texts[k] && !*end;
    }
    api_plan_stretch(names->call, 8 * names->count);
    if (numbered)
        qsort(keys, names->count, sizeof *keys, by_node);
    int *map = API_NEW(names->call, int, names->count);
    for (size_t k = 0; k < names->count; k++) {
        map[keys[k].number] = (int)k;
        names->texts[k] = keys[k].text;
    }
    eig_arena_free(names->call->arena, keys);
    eig_arena_free(names->call->arena, names->slots);
    names->slots = NULL;
    return map;
}

api_file api_named_file(api_names *names, api_sparse *entries, const char *format) {
    api_require_square(names->call, names->count, names->count);
    api_sparse_renumber(entries, api_names_sort(names), (int)names->count);
    return (api_file){api_sparse_finish(entries, API_AS_GIVEN), format, .labels = names->texts,
                      .numbering = API_BY_LABEL};
}
