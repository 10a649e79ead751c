#include "api/formats/labels.h"

#include "api/formats/names.h"
#include "api/numbers.h"

#include <stdio.h>

api_span api_label_key(api_span label) {
    double value;
    if (!api_find(label, ".") || api_read_double(label.data, api_end(label), &value) != api_end(label) ||
        api_mentions(label, "e"))
        return label;
    while (api_ends_with(label, "0"))
        label.size--;
    return api_head(label, label.size - api_ends_with(label, "."));
}

bool api_labels_count(const char *const *labels, size_t count) {
    char expected[24];
    bool from_1 = strcmp(labels[0], "1") == 0, holds = count > 1;
    for (size_t k = 0; holds && k < count; k++) {
        snprintf(expected, sizeof expected, "%zu", k + from_1);
        holds = strcmp(labels[k], expected) == 0;
    }
    return holds;
}

static api_span loosely(api_call *call, const char *label) {
    char *text = api_copy(call, api_span_of(label)), *out = text;
    for (label += label[0] == 'X' && api_is_digit(label[1]); *label; label++)
        if (api_is_letter(*label) || api_is_digit(*label) || *label & 0x80)
            *out++ = api_is_letter(*label) ? *label | 0x20 : *label;
    return api_between(text, out);
}

static api_span key_of(api_call *call, const char *label, bool exactly) {
    api_span text = api_span_of(label);
    bool is_number = text.size > 0 && api_read_double(text.data, api_end(text), &(double){0}) == api_end(text);
    return exactly || is_number ? api_label_key(text) : loosely(call, label);
}

bool api_pair_labels(api_call *call, const char *const *known, const char *const *labels, size_t count, int *places) {
    size_t mark = eig_arena_mark(call->arena);
    bool paired = false;
    for (int exactly = 1; exactly >= 0 && !paired; exactly--) {
        api_names names = {.call = call};
        for (size_t k = 0; k < count; k++)
            api_name_add(&names, key_of(call, known[k], exactly));
        if (names.count < count && !exactly) /* some differ in no more than that */
            break;
        bool *taken = api_zeros(call, count, sizeof(bool));
        paired = true;
        for (size_t k = 0; k < count; k++, api_tick(call, 64)) {
            places[k] = names.count == count ? api_name_find(&names, key_of(call, labels[k], exactly)) : -1;
            paired = paired && places[k] >= 0 && !taken[places[k]];
            taken[API_MAX(places[k], 0)] = true;
        }
    }
    eig_arena_release(call->arena, mark);
    return paired;
}
