#include "api/formats/remarks.h"

#include "api/utf8.h"

#include <stdarg.h>
#include <stdio.h>

static bool has_room_for(const api_findings *found, const char *code) {
    enum { MOST_DOUBTS = API_MOST_REMARKS - 2 };
    int alike = 0;
    for (int k = 0; k < found->remark_count; k++)
        alike += strcmp(found->remarks[k].code, code) == 0;
    return alike < (strcmp(code, "ambiguous_input") == 0 ? MOST_DOUBTS : 1);
}

void api_remark(api_call *call, const char *code, const char *format, ...) {
    if (!has_room_for(&call->found, code))
        return;
    char message[sizeof call->problem.detail];
    bool is_main = strcmp(call->pointer, "/matrix") == 0 || call->request->route == API_BATCH || !*call->pointer;
    size_t used = is_main ? 0 : (size_t)snprintf(message, sizeof message, "In %s: ", call->pointer + 1);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message + used, sizeof message - used, format, arguments);
    va_end(arguments);
    api_make_printable(message);
    for (int k = 0; k < call->found.remark_count; k++)
        if (strcmp(call->found.remarks[k].message, message) == 0)
            return;
    call->found.remarks[call->found.remark_count++] = (eig_warning){code, api_copy(call, api_span_of(message))};
}

bool api_attempt(api_call *call, void (*read)(api_call *call, void *argument), void *argument, api_problem *problem) {
    size_t mark = eig_arena_mark(call->arena), pointer_length = strlen(call->pointer);
    int remark_count = call->found.remark_count;
    api_span text = call->text;
    const char *sheet = call->sheet;
    if (api_try(call, read, argument))
        return true;
    int status = api_problem_status(call->problem.code);
    if (status != 400 && status != 422)
        api_raise(call, &call->problem);
    *problem = call->problem;
    call->problem.code = API_OK;
    eig_arena_release(call->arena, mark);
    call->pointer[pointer_length] = '\0';
    call->found.remark_count = remark_count;
    call->text = text;
    call->sheet = sheet;
    return false;
}
