/* What people copy from a console or a script. Each assignment of a matrix is a variable. No statement is run, so any
 * that could change the matrix is refused. */
#include "api/formats/formats.h"
#include "api/formats/remarks.h"
#include "api/formats/text/asides.h"
#include "api/formats/text/prompts.h"

enum { GLANCE = 200 };

static api_span take_name(api_span *rest) {
    size_t size = 0;
    while (size < rest->size && (api_is_letter(rest->data[size]) || api_is_one_of(rest->data[size], "0123456789_.")))
        size++;
    api_span name = api_head(*rest, size);
    *rest = api_after(*rest, size);
    return name;
}

/* Takes "name =" or "name <-", and returns the name; or else nothing. */
static api_span take_target(api_span *line) {
    *line = api_trim(*line);
    api_span name = take_name(line);
    *line = api_trim(*line);
    bool assigns = name.size > 0 && api_is_letter(*name.data) && (api_take(line, "=") || api_take(line, "<-"));
    return api_head(name, assigns ? name.size : 0);
}

/* The name, if a statement gives it a matrix: in brackets, by a call, or on the lines below. "k=1" is a label. */
static api_span assigned_name(api_span statement) {
    api_span head = api_head(statement, GLANCE), rest = head, line = api_take_line(&rest), name = take_target(&line);
    bool gives_matrix = name.size > 0 && (api_trim(line).size == 0 || api_is_r(line) ||
                                          api_is_literal(api_between(line.data, api_end(head))));
    return api_head(name, gives_matrix ? name.size : 0);
}

/* One that asks for eigenvalues, which is how a script would go on. */
static bool only_solves(api_span statement) {
    api_span rest = api_head(statement, GLANCE), line = api_split(&rest, ";\r\n");
    return api_find(line, "eig(") || api_find(line, "eigs(") || api_find(line, "eigh(") || api_find(line, "eigsh(") ||
           api_find(line, "eigvals(") || api_find(line, "eigvalsh(") || api_find(line, "eigen(");
}

static void end_variable(api_members *members, api_span rest) {
    api_member *last = members->count > 0 ? &members->items[members->count - 1] : NULL;
    if (last && api_end(last->data) == api_end(rest))
        last->data.size -= rest.size;
}

/* A variable that is given again at once, as by MATLAB's echo, is the second. */
static void begin_variable(api_members *members, api_span name, api_span rest) {
    end_variable(members, rest);
    const api_member *last = members->count > 0 ? &members->items[members->count - 1] : NULL;
    members->count -= last && last->name.size == name.size && memcmp(last->name.data, name.data, name.size) == 0;
    api_add_member(members, (api_member){name, rest, .rank = API_MATRIX});
}

/* A statement begins a line, or follows a semicolon, outside all brackets. `preamble` is what comes before the first
 * variable. */
static api_members list_variables(api_call *call, api_span text, api_span *preamble) {
    api_members members = {.call = call, .noun = "variable"};
    if (!api_find(text, "=") && !api_find(text, "<-"))
        return members;
    long depth = 0;
    bool begins = true, in_comment = false;
    for (const char *at = text.data; at < api_end(text); at++) {
        api_span rest = api_between(at, api_end(text));
        api_span name = begins && api_is_letter(*at) ? assigned_name(rest) : api_head(rest, 0);
        *preamble = members.count > 0 ? *preamble : api_between(text.data, at);
        if (name.size > 0)
            begin_variable(&members, name, rest);
        else if (begins && members.count > 0 && (api_is_letter(*at) || *at == '[') && only_solves(rest))
            end_variable(&members, rest);
        in_comment = !api_is_line_end(*at) && (in_comment || *at == '#' || *at == '%');
        if (!in_comment)
            depth = API_MAX(depth + api_is_one_of(*at, "[({") - api_is_one_of(*at, "])}"), 0);
        api_tick(call, begins ? GLANCE : 4);
        begins = depth == 0 && !in_comment && (api_is_line_end(*at) || *at == ';' || (begins && *at == ' '));
    }
    return members;
}

static void refuse_later_use(api_call *call, api_span name, api_span later) {
    while (later.size > 0) {
        api_span whole = api_take_line(&later), line = api_split(&whole, "#%");
        api_tick(call, 4 * line.size + 1);
        while (line.size > 0) {
            api_span statement = api_split(&line, ";"), rest = statement, target = take_target(&rest);
            for (rest = only_solves(statement) ? target : statement; rest.size > 0; rest = api_after(rest, 1)) {
                api_span word = take_name(&rest);
                word = api_split(&word, ".");
                if (word.size == name.size && memcmp(word.data, name.data, name.size) == 0)
                    api_fail_at(
                        call, API_MALFORMED, word.data,
                        "%.*s is used again here, and statements are not run. Send the finished matrices alone.",
                        API_QUOTED(name));
            }
        }
    }
}

static void skip_preamble(api_call *call, api_span preamble, size_t order) {
    while (preamble.size > 0) {
        api_span whole = api_take_line(&preamble), line = api_split(&whole, "#%"), rest = line,
                 target = take_target(&rest);
        api_skip_title(call, line, order);
        if (api_is_among(target, "i j im pi"))
            api_doubt(call, "%.*s is given a value, but was read as the constant. Write the value in its place.",
                      API_QUOTED(target));
    }
}

static void skip_comments(api_call *call, api_span text) {
    if (!api_find(text, "#") && !api_find(text, "%"))
        return;
    for (; text.size > 0; api_tick(call, 16)) {
        api_span line = api_take_line(&text);
        api_split(&line, "#%");
        api_skip_comment(call, line);
    }
}

static api_text_reader *reader_of(api_span text) {
    return api_is_r(text)          ? api_read_r
           : api_is_printout(text) ? api_read_printout
           : api_is_literal(text)  ? api_read_literal
                                   : api_read_delimited;
}

api_file api_read_console(api_call *call, api_span text, api_wish wish) {
    text = api_without_prompts(call, text);
    api_span preamble = api_head(text, 0), own = text;
    api_members members = list_variables(call, text, &preamble);
    const api_member *member = members.count > 0 ? api_choose(&members, wish) : NULL;
    /* A lone table has its own way with titles, of which its name is one. */
    bool is_lone_table = member && members.count == 1 && wish.name.size == 0 &&
                         reader_of(member->data) == api_read_delimited && member->data.data == api_end(preamble);
    if (member && !is_lone_table) {
        own = member->data;
        refuse_later_use(call, member->name, api_between(api_end(own), api_end(text)));
    }
    api_text_reader *read = reader_of(own);
    api_file file = read(call, own, wish);
    if (read == api_read_literal || read == api_read_r || own.data != text.data)
        skip_comments(call, read == api_read_delimited ? preamble : text);
    if (member && !is_lone_table) {
        skip_preamble(call, preamble, (size_t)file.matrix.order);
        file.variable = api_copy(call, member->name);
    }
    return file;
}
