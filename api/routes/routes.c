/* The routes that compute: decode, call the core, encode. */
#include "api/batch/batch.h"
#include "api/replies/json.h"
#include "api/request/directions.h"
#include "api/request/matrices.h"

typedef struct {
    api_reply *reply;
    api_fields fields;
    api_trace trace;
    api_buffer out;
    double mark; /* when the last stage ended */
} exchange;

static double lap(exchange *x) {
    double before = x->mark;
    x->mark = api_now();
    return x->mark - before;
}

static _Noreturn void refuse_format(api_call *call, const char *cause) {
    char types[160], *end = types;
    for (api_format format = API_JSON; format <= API_SSE; format++) {
        const char *type = api_content_type(format);
        if (api_offers(call->request->route, format))
            end = mempcpy(stpcpy(end, end > types ? ", " : ""), type, strcspn(type, ";"));
    }
    *end = '\0';
    api_fail(call, API_NOT_ACCEPTABLE, "This route answers in %s, and %s.", types, cause);
}

static api_format choose_format(api_call *call, api_fields *fields) {
    api_route route = call->request->route;
    api_format accepted = api_negotiate(route, call->request->accept),
               format = fields->format ? fields->format : accepted;
    api_point_at(call, fields->format ? "format" : NULL);
    if (api_is_stream(accepted) && fields->format > API_JSON)
        api_fail(call, API_NOT_ACCEPTABLE, "Accept asks for a stream, whose events are JSON. Leave out format.");
    format = api_is_stream(accepted) ? accepted : format;
    if (!api_offers(route, format))
        refuse_format(call, format == API_NO_FORMAT ? "Accept allows none of them" : "format is none of them");
    api_point_at(call, "trace");
    bool has_no_trace = format == API_CSV || format == API_LATEX || (format == API_NPZ && route == API_BATCH);
    if (has_no_trace && fields->core.trace > EIG_TRACE_NONE)
        api_fail(call, API_INVALID_OPTION, "This format has no place for a trace. Ask for json or text.");
    if (has_no_trace)
        fields->core.trace = EIG_TRACE_NONE;
    return format;
}

static void choose_engine(api_call *call, api_fields *fields) {
    if (fields->engine ? fields->engine != API_SLEPC : !call->request->prefers_engine)
        return;
    api_point_at(call, "engine");
    if (!call->request->host.engine.solve)
        api_fail(call, API_UNSUPPORTED, "The engine slepc is offered only with --mpi-command. Leave engine out.");
    fields->core.engine = call->request->host.engine;
}

static void solve(api_call *call, exchange *x) {
    api_reply *reply = x->reply;
    choose_engine(call, &x->fields);
    eig_problem problem = api_read_problem(call, &x->fields);
    api_read_directions(call, &x->fields, problem.a ? problem.a->order : 0);
    reply->parse_seconds = lap(x);
    eig_result result;
    eig_error error;
    api_check(call, eig_solve(call->arena, &problem, &x->fields.core, &result, &error), &error);
    reply->solve_seconds = lap(x);
    reply->method = result.method;
    reply->order = result.order;
    reply->converged = result.stop_reason == EIG_CONVERGED;

    api_solution solution = {&result, &x->fields.core, &x->trace, x->fields.axes};
    if (reply->format == API_TEXT || reply->format == API_LATEX) {
        api_write_readable(&x->out, reply->format, &solution);
    } else if (reply->format == API_CSV) {
        api_write_csv(&x->out, &solution);
    } else if (reply->format == API_NPZ) {
        api_write_npz(&x->out, &solution);
    } else {
        api_json_open(&x->out, reply->format, "result");
        api_write_json(&x->out, &solution);
        api_json_close(&x->out, reply->format);
    }
}

static void analyze(api_call *call, exchange *x) {
    api_reply *reply = x->reply;
    eig_problem problem = api_read_problem(call, &x->fields);
    eig_array points = api_read_vector(call, "points", x->fields.points);
    reply->parse_seconds = lap(x);
    eig_analysis analysis;
    eig_error error;
    api_check(call, eig_analyze_pencil(call->arena, problem.a, problem.b, points, &x->fields.core, &analysis, &error),
              &error);
    reply->solve_seconds = lap(x);
    reply->order = analysis.order;
    reply->converged = true;

    if (reply->format == API_TEXT) {
        api_write_readable_analysis(&x->out, &analysis, points.rows);
    } else {
        api_json_open(&x->out, reply->format, "result");
        api_write_analysis(&x->out, &analysis, points.rows);
        api_json_close(&x->out, reply->format);
    }
}

static void reduce(api_call *call, exchange *x) {
    api_reply *reply = x->reply;
    eig_problem problem = api_read_problem(call, &x->fields);
    reply->parse_seconds = lap(x);
    eig_reduced reduced;
    eig_error error;
    api_check(call, eig_reduce(call->arena, problem.a, x->fields.form, &x->fields.core, &reduced, &error), &error);
    reply->solve_seconds = lap(x);
    reply->order = problem.a->order;
    reply->converged = reduced.stop_reason == EIG_CONVERGED;

    const api_trace *trace = x->fields.core.trace > EIG_TRACE_NONE ? &x->trace : NULL;
    if (reply->format == API_TEXT || reply->format == API_LATEX) {
        api_write_readable_reduced(&x->out, reply->format, &reduced, x->fields.form, trace);
    } else {
        api_json_open(&x->out, reply->format, "result");
        api_write_reduced(&x->out, &reduced, x->fields.form, trace);
        api_json_close(&x->out, reply->format);
    }
}

static void handle(api_call *call, void *argument) {
    exchange *x = argument;
    api_reply *reply = x->reply;
    api_read_fields(call, &x->fields);
    reply->format = choose_format(call, &x->fields);
    x->fields.core.start = api_read_vector(call, "start", x->fields.start);
    api_trace_attach(&x->trace, call, reply->format, x->fields.max_trace_steps, &x->fields.core);
    if (call->request->route == API_BATCH) {
        reply->parse_seconds = lap(x);
        api_solve_batch(call, &x->fields, &x->out, reply);
        return;
    }
    x->fields.core.help = call->request->host.help;
    (call->request->route == API_EIGEN ? solve : call->request->route == API_ANALYZE ? analyze : reduce)(call, x);
    api_trace_free(&x->trace);
    reply->encode_seconds = lap(x);
}

void api_handle(const api_request *request, api_reply *reply) {
    const eig_budget *budget = &request->host.budget;
    atomic_size_t unpacked = 0;
    api_call call = {
        .request = request, .unpacked = &unpacked, .arena = eig_arena_create(budget), .kept = eig_arena_create(budget)};
    exchange x = {.reply = reply, .out = {.call = &call}, .mark = api_now()};
    *reply = (api_reply){0};
    if (!call.arena || !call.kept) {
        reply->problem = api_problem_new(API_MEMORY_LIMIT, "The machine has no memory left.");
    } else if (api_try(&call, handle, &x)) {
        reply->body = (api_span){x.out.data, x.out.size};
        reply->arena = call.kept;
    } else {
        api_explain_damage(&call);
        reply->problem = call.problem;
    }
    eig_arena_destroy(call.arena);
    if (!reply->arena)
        eig_arena_destroy(call.kept);
}
