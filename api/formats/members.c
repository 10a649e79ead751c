#include "api/formats/members.h"

#include "api/numbers.h"

#include <stdio.h>
#include <strings.h>

void api_add_member(api_members *m, api_member member) {
    m->items = api_grow(m->call, m->call->arena, m->items, &m->capacity, m->count + 1, sizeof member);
    m->items[m->count++] = member;
    api_tick(m->call, 256);
}

api_member *api_member_named(const api_members *members, const char *name) {
    api_tick(members->call, members->count);
    for (size_t k = 0; k < members->count; k++)
        if (api_equals(members->items[k].name, name))
            return &members->items[k];
    return NULL;
}

static api_span after_last(api_span name, char mark) {
    const char *found = name.size ? memrchr(name.data, mark, name.size) : NULL;
    return found ? api_between(found + 1, api_end(name)) : name;
}

static bool alike(api_span x, api_span y) {
    return x.size == y.size && strncasecmp(x.data, y.data, x.size) == 0;
}

/* From 0 for not at all: by its place, as in #2; by a part, as K does in model/K.mtx and A in Problem.A; in other
 * capitals; exactly. */
static int fit(const api_members *members, size_t index, api_span wanted) {
    api_span name = members->items[index].name, base = after_last(name, '/'), stem = base;
    if (wanted.size == 0)
        return 0;
    if (alike(name, wanted))
        return memcmp(name.data, wanted.data, name.size) == 0 ? 4 : 3;
    if (alike(base, wanted) || alike(api_split(&stem, "."), wanted) || alike(after_last(name, '.'), wanted))
        return 2;
    double place = 0;
    return api_take(&wanted, "#") && api_read_double(wanted.data, api_end(wanted), &place) == api_end(wanted) &&
           place == (double)index + 1;
}

bool api_has_member(const api_members *members, api_span name) {
    for (size_t k = 0; k < members->count; k++)
        if (fit(members, k, name))
            return true;
    return false;
}

static int score(const api_members *members, size_t index, api_wish wish) {
    if (wish.name.size > 0)
        return fit(members, index, wish.name);
    return fit(members, index, wish.taken) ? 0 : (int)members->items[index].rank;
}

/* The names of those that score at least so much, as many as a refusal has room for. */
static const char *list(const api_members *members, api_wish wish, int least, bool with_places) {
    enum { ROOM = 330, LONGEST_ITEM = 80 };
    char *text = api_zeros(members->call, ROOM + LONGEST_ITEM, 1);
    size_t used = 0, left_out = 0;
    for (size_t k = 0; k < members->count; k++) {
        if (score(members, k, wish) < least)
            continue;
        left_out += used > ROOM - LONGEST_ITEM;
        if (left_out)
            continue;
        used += (size_t)sprintf(text + used, "%s%.*s", used ? ", " : "", API_QUOTED(members->items[k].name));
        used += with_places ? (size_t)sprintf(text + used, " (#%zu)", k + 1) : 0;
    }
    if (left_out)
        sprintf(text + used, " and %zu more", left_out);
    return text;
}

const api_member *api_choose(const api_members *members, api_wish wish) {
    api_call *call = members->call;
    size_t chosen = 0, ties = 0;
    int best = 0;
    for (size_t k = 0; k < members->count; k++) {
        int own = score(members, k, wish);
        chosen = own > best ? k : chosen;
        ties = own > best ? 1 : ties + (own == best);
        best = API_MAX(best, own);
    }
    if (best > 0 && ties == 1)
        return &members->items[chosen];
    if (members->count == 0)
        api_fail(call, API_INVALID_MATRIX, "This file has no %s.", members->noun);
    if (wish.name.size == 0 && best == 0)
        api_fail(call, API_INVALID_MATRIX, "No %s of this file is a square matrix%s. It has %s.", members->noun,
                 wish.taken.size ? " beside B" : "", list(members, wish, 0, false));
    if (wish.name.size == 0)
        api_fail(call, API_INVALID_MATRIX, "Several %ss of this file may be the matrix: %s. Pick one with %s%s.",
                 members->noun, list(members, wish, best, false), wish.option,
                 strcmp(call->pointer, "/matrix") == 0 ? ", and B, if there is one, with b_variable" : "");
    api_point_at(call, wish.option);
    if (best > 0)
        api_fail(call, API_INVALID_OPTION,
                 "\"%.*s\" fits several %ss: %s. Give the whole name, or the # and its number.", API_QUOTED(wish.name),
                 members->noun, list(members, wish, best, true));
    api_fail(call, API_INVALID_OPTION, "This file has no %s \"%.*s\". It has %s.", members->noun, API_QUOTED(wish.name),
             list(members, (api_wish){0}, 0, false));
}
