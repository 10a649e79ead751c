#include "api/formats/text/prompts.h"

static void blank(api_span line, size_t length) {
    memset((char *)line.data, ' ', API_MIN(line.size, length));
}

static api_span writable(api_call *call, api_span text) {
    return call->text = (api_span){api_copy(call, text), text.size};
}

/* knitr puts "##" or "#>" before each line of output. */
static api_span without_margin(api_call *call, api_span text) {
    for (api_span rest = text; rest.size > 0;) {
        api_span line = api_trim(api_take_line(&rest));
        if (line.size > 0 && !api_starts_with(line, "##") && !api_starts_with(line, "#>"))
            return text;
    }
    text = writable(call, text);
    for (api_span rest = text; rest.size > 0; api_tick(call, 64))
        blank(api_trim(api_take_line(&rest)), 2);
    return text;
}

/* The length of the prompt that begins a line, or 0. */
static size_t prompt_length(api_span line) {
    enum { LONGEST = 16 };
    api_span head = api_head(line, LONGEST), rest = head;
    if (api_take(&rest, ">>>") || api_take(&rest, ">>") || api_take(&rest, "julia>"))
        return head.size - rest.size;
    if (api_take(&rest, ">")) /* R's; but "> 10" is a label */
        return api_trim(rest).size == 0 || (*rest.data == ' ' && api_is_letter(*api_trim(rest).data));
    bool numbered = api_take(&rest, "In [") || api_take(&rest, "Out[") || api_take(&rest, "octave:");
    while (numbered && rest.size > 0 && api_is_digit(*rest.data))
        rest = api_after(rest, 1);
    bool is_closed = api_take(&rest, "]:") || api_take(&rest, "]=") || api_take(&rest, ">");
    return numbered && is_closed ? head.size - rest.size : 0;
}

/* A command goes on while its brackets are open, perhaps after a prompt of its own. */
static size_t continuation_length(api_span line) {
    api_span rest = line;
    if (!api_take(&rest, "...:") && !api_take(&rest, "... "))
        api_take(&rest, "+ ");
    return line.size - rest.size;
}

typedef enum { LOOK, KEEP_OUTPUT, KEEP_COMMANDS } purpose;

/* Returns whether there is any output. */
static bool walk(api_call *call, api_span text, purpose to) {
    bool has_output = false;
    for (long depth = 0; text.size > 0;) {
        api_span line = api_trim(api_take_line(&text));
        size_t prompt = depth > 0 ? continuation_length(line) : prompt_length(line);
        bool is_command = depth > 0 || (prompt > 0 && !api_starts_with(line, "Out"));
        has_output = has_output || (!is_command && line.size > prompt);
        for (size_t k = prompt; is_command && k < line.size; k++)
            depth += api_is_one_of(line.data[k], "[({") - api_is_one_of(line.data[k], "])}");
        depth = API_MAX(depth, 0);
        if (to != LOOK)
            blank(line, is_command && to == KEEP_OUTPUT ? line.size : prompt);
        api_tick(call, line.size + 16);
    }
    return has_output;
}

static bool has_prompts(api_span text) {
    text = api_trim(text);
    const char *last = api_end(text);
    while (last > text.data && !api_is_line_end(last[-1]))
        last--;
    return prompt_length(text) > 0 || api_matches(api_between(last, api_end(text)), ">>") || api_find(text, ">> ");
}

api_span api_without_prompts(api_call *call, api_span text) {
    text = without_margin(call, text);
    if (!has_prompts(text))
        return text;
    text = writable(call, text);
    walk(call, text, walk(call, text, LOOK) ? KEEP_OUTPUT : KEEP_COMMANDS);
    return text;
}
