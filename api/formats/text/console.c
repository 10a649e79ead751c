/* What people copy from a console or a script. Prompts are dropped, and each assignment of a matrix is a variable. */
#include "api/formats/formats.h"
#include "api/formats/remarks.h"
#include "api/formats/text/asides.h"

/* knitr puts "##" or "#>" before each line of output. Blanks take their place, so that columns still count. */
static api_span without_margin(api_call *call, api_span text) {
    for (api_span rest = text; rest.size > 0;) {
        api_span line = api_trim(api_take_line(&rest));
        if (line.size > 0 && !api_starts_with(line, "##") && !api_starts_with(line, "#>"))
            return text;
    }
    api_span copy = {api_copy(call, text), text.size};
    for (api_span rest = copy; rest.size > 0;) {
        api_span line = api_trim(api_take_line(&rest));
        memset((char *)line.data, ' ', API_MIN(line.size, 2));
        api_tick(call, line.size + 1);
    }
    return call->text = copy;
}

/* The length of the prompt that begins a line, or 0. */
static size_t prompt_length(api_span line) {
    enum { LONGEST = 16 };
    api_span head = api_head(line, LONGEST), rest = head;
    if (api_take(&rest, ">>>") || api_take(&rest, ">>") || api_take(&rest, "julia>"))
        return head.size - rest.size;
    if (api_take(&rest, ">"))
        return api_trim(rest).size == 0 || (*rest.data == ' ' && api_is_letter(*api_trim(rest).data));
    bool numbered = api_take(&rest, "In [") || api_take(&rest, "Out[") || api_take(&rest, "octave:");
    while (numbered && rest.size > 0 && api_is_digit(*rest.data))
        rest = api_after(rest, 1);
    return numbered && (api_take(&rest, "]:") || api_take(&rest, "]=") || api_take(&rest, ">")) ? head.size - rest.size
                                                                                                : 0;
}

static api_span last_line(api_span text) {
    const char *begin = api_end(text);
    while (begin > text.data && !api_is_line_end(begin[-1]))
        begin--;
    return api_between(begin, api_end(text));
}

static api_span without_end_blanks(api_span text) {
    return api_between(text.data, api_end(api_trim(text)));
}

/* What follows a command is its result. If nothing does, or its brackets stay open, the command is the matrix. */
static api_span without_prompts(api_span text) {
    for (api_span last; (last = last_line(without_end_blanks(text))).data > text.data && prompt_length(last);)
        text = api_between(text.data, last.data);
    for (size_t length; (length = prompt_length(api_trim(text))) > 0;) {
        bool is_output = api_starts_with(api_trim(text), "Out");
        api_span rest = text = api_after(api_trim(text), length), command = api_take_line(&rest);
        int depth = 0;
        for (size_t k = 0; k < command.size; k++)
            depth += api_is_one_of(command.data[k], "[({") - api_is_one_of(command.data[k], "])}");
        if (is_output || depth > 0 || api_trim(rest).size == 0)
            break;
        text = rest;
    }
    return text;
}

static bool is_name_character(char c) {
    return api_is_letter(c) || api_is_digit(c) || c == '_' || c == '.';
}

static api_span take_name(api_span *rest) {
    size_t size = 0;
    while (size < rest->size && is_name_character(rest->data[size]))
        size++;
    api_span name = api_head(*rest, size);
    *rest = api_after(*rest, size);
    return name;
}

/* The name, if a statement gives it a matrix: in brackets, by a call, or on the lines below. "k=1" is a label. */
static api_span assigned_name(api_span statement) {
    enum { GLANCE = 200 };
    api_span rest = api_head(statement, GLANCE), line = api_trim(api_take_line(&rest));
    api_span name = take_name(&line), none = {statement.data, 0};
    line = api_trim(line);
    if (name.size == 0 || !api_is_letter(*name.data) || !(api_take(&line, "=") || api_take(&line, "<-")))
        return none;
    line = api_trim(line);
    return line.size == 0 || api_is_literal(api_between(line.data, api_end(statement))) || api_is_r(line) ? name : none;
}

/* A statement begins a line, or follows a semicolon, outside all brackets. Each member reaches to the next. */
static api_members list_variables(api_call *call, api_span text) {
    api_members members = {.call = call, .noun = "variable"};
    if (!api_find(text, "=") && !api_find(text, "<-"))
        return members;
    long depth = 0;
    bool begins = true, in_comment = false;
    for (const char *at = text.data; at < api_end(text); at++) {
        api_span rest = api_between(at, api_end(text)),
                 name = begins && api_is_letter(*at) ? assigned_name(rest) : rest;
        if (name.size > 0 && name.size < rest.size) {
            if (members.count > 0)
                members.items[members.count - 1].data.size -= rest.size;
            api_add_member(&members, (api_member){name, rest, .rank = API_MATRIX});
        }
        in_comment = !api_is_line_end(*at) && (in_comment || *at == '#' || *at == '%');
        if (!in_comment)
            depth =
                API_MAX(depth + (*at == '[' || *at == '(' || *at == '{') - (*at == ']' || *at == ')' || *at == '}'), 0);
        begins = depth == 0 && !in_comment && (api_is_line_end(*at) || *at == ';' || (begins && *at == ' '));
        api_tick(call, 2);
    }
    return members;
}

/* A later statement may change a matrix, and nothing is run. */
static void refuse_later_use(api_call *call, api_span name, api_span later) {
    while (later.size > 0) {
        api_span whole = api_take_line(&later), line = api_split(&whole, "#%");
        api_tick(call, 4 * line.size + 1);
        for (line = prompt_length(line) ? api_head(line, 0) : line; line.size > 0; line = api_after(line, 1)) {
            api_span word = take_name(&line);
            word = api_split(&word, ".");
            if (word.size == name.size && memcmp(word.data, name.data, name.size) == 0)
                api_fail_at(call, API_MALFORMED, word.data,
                            "%.*s is used again here, and statements are not run. Send the finished matrices alone.",
                            API_QUOTED(name));
        }
    }
}

static api_text_reader *reader_of(api_span text) {
    return api_is_r(text)          ? api_read_r
           : api_is_printout(text) ? api_read_printout
           : api_is_literal(text)  ? api_read_literal
                                   : api_read_delimited;
}

static void skip_preamble(api_call *call, api_span preamble, size_t order) {
    while (preamble.size > 0)
        api_skip_title(call, api_take_line(&preamble), order);
}

api_file api_read_console(api_call *call, api_span text, api_wish wish) {
    text = without_prompts(without_margin(call, text));
    api_members members = list_variables(call, text);
    bool is_one_table =
        members.count == 1 && wish.name.size == 0 && reader_of(members.items->data) == api_read_delimited;
    if (members.count == 0 || is_one_table) /* which has its own way with titles */
        return reader_of(text)(call, text, wish);
    const api_member *member = api_choose(&members, wish);
    api_span own = without_prompts(member->data);
    refuse_later_use(call, member->name, api_between(api_end(member->data), api_end(text)));
    api_file file = reader_of(own)(call, own, wish);
    skip_preamble(call, api_between(text.data, members.items->data.data), (size_t)file.matrix.order);
    file.variable = api_copy(call, member->name);
    return file;
}
