/* Delimited text is a list if the request or its header says so. Otherwise it is a table if it can be, then a table in
 * another layout, and then a list. */
#include "api/formats/formats.h"
#include "api/formats/remarks.h"
#include "api/formats/table/list.h"
#include "api/formats/table/relayout.h"
#include "api/formats/table/table.h"

#include <stdio.h>

typedef struct {
    api_span text;
    api_dialect dialect;
    unsigned labels;
    api_list list;
    bool may_be_a_list;
    api_file file;
} reading;

static void read_table(api_call *call, void *argument) {
    reading *r = argument;
    r->file = api_read_table(call, r->text, r->dialect, r->labels);
}

static void read_list(api_call *call, void *argument) {
    reading *r = argument;
    api_survey_list(&r->list, r->text); /* again, for its remarks */
    r->file = api_read_list(&r->list);
    if (r->list.is_short && !call->how.layout && !r->list.is_declared && r->list.keys != API_NODES)
        api_doubt(call,
                  "This was read as a list of entries, but may be a table with a row too many or too few. "
                  "layout=%s confirms this reading.",
                  r->list.keys == API_NAMES ? "edges" : "triplets");
}

static api_file read_in(api_sheet *sheet, reading *r, void (*read)(api_call *call, void *argument)) {
    api_call *call = sheet->call;
    api_span outer = call->text;
    r->text = call->text = api_sheet_text(sheet);
    r->dialect.is_sheet = true;
    call->sheet = r->text.data;
    read(call, r);
    call->text = outer;
    call->sheet = NULL;
    eig_arena_free(call->arena, sheet->data);
    return r->file;
}

static bool read_relaid(api_call *call, reading *r) {
    api_sheet sheet = {.call = call};
    if (r->labels != API_LABELS_UNKNOWN)
        return false;
    if (r->dialect.is_sheet || !api_unwrap(&sheet, r->text)) {
        if (!api_join_levels(&sheet, r->text))
            return false;
        r->labels = API_ROW_LABELS;
        api_remark(call, "labels_skipped",
                   "Not read as entries: the column labels, and several columns of row labels.");
    }
    read_in(&sheet, r, read_table);
    return true;
}

static bool speaks_of_edges(const api_call *call) {
    return call->how.mirror || call->how.graph;
}

/* Two columns without a header could be anything. */
static bool is_plausible(const api_call *call, const api_list *list) {
    return list->width > 2 || list->is_declared || speaks_of_edges(call);
}

static _Noreturn void refuse_as_table(api_call *call, const reading *r, api_problem *problem) {
    size_t used = strlen(problem->detail);
    if (r->may_be_a_list && r->list.is_even && problem->line == 0)
        snprintf(problem->detail + used, sizeof problem->detail - used, " If it is a list of %s.",
                 r->list.width == 2 ? "edges, set layout=edges and mirror"
                                    : "entries or edges, set layout=triplets or layout=edges");
    api_raise(call, problem);
}

static void read_any(api_call *call, void *argument) {
    reading *r = argument;
    const api_list blank = {.call = call, .dialect = r->dialect};
    int remark_count = call->found.remark_count;
    api_list list = r->list = blank;
    r->may_be_a_list = call->how.layout != API_TABLE && api_survey_list(&list, r->text);
    call->found.remark_count = remark_count;
    if (r->may_be_a_list && (call->how.layout || list.is_certain || (list.is_declared && speaks_of_edges(call)))) {
        read_list(call, r);
        return;
    }
    api_problem as_table, as_list;
    if (api_attempt(call, read_table, r, &as_table)) {
        if (r->may_be_a_list && list.is_declared)
            api_doubt(call,
                      "This was read as a table, but by its header may be a list. For that, set layout=%s; "
                      "layout=table confirms this reading.",
                      list.keys == API_NAMES ? "edges and mirror" : "triplets");
        return;
    }
    if (read_relaid(call, r))
        return;
    if (r->may_be_a_list && is_plausible(call, &list)) {
        if (api_attempt(call, read_list, r, &as_list))
            return;
        if (list.is_declared || (!list.is_short && list.is_even))
            api_raise(call, &as_list);
    }
    r->list = list;
    refuse_as_table(call, r, &as_table);
}

api_file api_read_delimited(api_call *call, api_span text, api_wish wish) {
    (void)wish;
    reading r = {text, .labels = API_LABELS_UNKNOWN};
    read_any(call, &r);
    return r.file;
}

api_file api_read_sheet(api_sheet *sheet, unsigned labels) {
    reading r = {.labels = labels};
    return read_in(sheet, &r, read_any);
}
