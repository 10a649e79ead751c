#include "api/replies/json.h"

#include "api/numbers.h"
#include "api/replies/words.h"

#include <jansson.h>
#include <stdio.h>

static const char *event_prefix(api_format format) {
    return format == API_SSE ? "data: " : "";
}

static const char *event_suffix(api_format format) {
    return format == API_SSE ? "\n\n" : "\n";
}

void api_json_open(api_buffer *out, api_format format, const char *event) {
    api_put(out, event_prefix(format));
    api_put(out, "{");
    if (api_is_stream(format))
        api_json_word(out, "event", event);
}

void api_json_close(api_buffer *out, api_format format) {
    api_put(out, "}");
    api_put(out, event_suffix(format));
}

size_t api_progress_event(api_format format, double fraction, double elapsed, char out[API_EVENT_SIZE]) {
    return (size_t)snprintf(out, API_EVENT_SIZE, "%s{\"event\":\"progress\",\"fraction\":%.3f,\"elapsed\":%.3f}%s",
                            event_prefix(format), fraction, elapsed, event_suffix(format));
}

size_t api_error_event(api_format format, const api_problem *problem, char out[API_EVENT_SIZE]) {
    char *at = stpcpy(out, event_prefix(format));
    return (size_t)(stpcpy(at + api_problem_json(problem, true, at), event_suffix(format)) - out);
}

void api_json_raw(api_buffer *out, const char *name, const char *json) {
    api_json_next(out, name);
    api_put(out, json);
}

void api_json_word(api_buffer *out, const char *name, const char *word) {
    api_json_raw(out, name, "\"");
    api_put(out, word);
    api_put(out, "\"");
}

void api_json_words(api_buffer *out, const char *name, const char **words, int count) {
    api_json_raw(out, name, "[");
    for (int k = 0; k < count; k++)
        api_json_word(out, NULL, words[k]);
    api_put(out, "]");
}

void api_json_text(api_buffer *out, const char *name, const char *text) {
    size_t room = 6 * strlen(text) + 8;
    api_json_next(out, name);
    char *place = api_reserve(out, room);
    api_plan_stretch(out->call, strlen(text));
    void *charge = api_charge(out->call, strlen(text)); /* jansson copies it */
    json_t *string = json_string(text);
    size_t length = string ? json_dumpb(string, place, room, JSON_ENCODE_ANY) : 0;
    json_decref(string);
    eig_arena_free(out->call->arena, charge);
    out->size += length;
    if (length == 0)
        api_put(out, "\"\"");
}

void api_json_number(api_buffer *out, const char *name, double value) {
    api_json_next(out, name);
    api_put_double(out, value, "null");
}

void api_json_integer(api_buffer *out, const char *name, long value) {
    api_json_next(out, name);
    api_put_integer(out, value);
}

void api_json_bool(api_buffer *out, const char *name, bool value) {
    api_json_raw(out, name, value ? "true" : "false");
}

void api_json_scalar(api_buffer *out, const char *name, eig_complex value) {
    api_json_raw(out, name, "{\"re\":");
    api_put_double(out, creal(value), "null");
    api_put(out, ",\"im\":");
    api_put_double(out, cimag(value), "null");
    api_put(out, "}");
}

static size_t room_for_numbers(size_t count) {
    return count * (API_DOUBLE_LENGTH + 1) + API_DOUBLE_ROOM;
}

static char *write_numbers(char *at, const double *values, size_t count, size_t stride) {
    *at++ = '[';
    for (size_t k = 0; k < count; k++) {
        at = isfinite(values[k * stride]) ? api_write_double(values[k * stride], at) : stpcpy(at, "null");
        *at++ = ',';
    }
    at -= count > 0;
    *at++ = ']';
    return at;
}

/* Takes what has been written into reserved room. */
static void commit(api_buffer *out, const char *end) {
    size_t size = (size_t)(end - out->data) - out->size;
    out->size += size;
    api_tick(out->call, size);
}

void api_json_numbers(api_buffer *out, const char *name, const double *values, size_t count, size_t stride) {
    api_json_next(out, name);
    commit(out, write_numbers(api_reserve(out, room_for_numbers(count)), values, count, stride));
}

size_t api_json_column_room(eig_array a) {
    return (a.is_complex ? 2 : 1) * room_for_numbers((size_t)a.rows);
}

static char *write_column(char *at, eig_array a, int j) {
    size_t stride = a.is_complex ? 2 : 1;
    const double *column = (const double *)a.values + (size_t)j * (size_t)a.rows * stride;
    at = write_numbers(stpcpy(at, "\"re\":"), column, (size_t)a.rows, stride);
    return api_has_imaginary(a, j, 1) ? write_numbers(stpcpy(at, ",\"im\":"), column + 1, (size_t)a.rows, stride) : at;
}

void api_json_column(api_buffer *out, eig_array a, int j) {
    api_json_next(out, NULL);
    commit(out, write_column(api_reserve(out, api_json_column_room(a)), a, j));
}

/* A piece is half a millisecond of work. Helpers write the later pieces of a turn further on in the buffer, and the
 * gaps are closed afterwards. */
enum { NUMBERS_IN_A_PIECE = 1 << 14, MOST_PIECES_A_TURN = 16 };

typedef struct {
    eig_array a;
    int first, columns; /* of the first piece, and of each */
    char *room;
    char *ends[MOST_PIECES_A_TURN];
} turn;

static char *start_of(const turn *t, size_t piece) {
    return t->room + piece * (size_t)t->columns * api_json_column_room(t->a);
}

static void write_piece(void *argument, size_t piece) {
    turn *t = argument;
    char *at = start_of(t, piece);
    int first = t->first + (int)piece * t->columns;
    for (int j = first; j < API_MIN(first + t->columns, t->a.columns); j++)
        at = stpcpy(write_column(stpcpy(at, j ? ",{" : "{"), t->a, j), "}");
    t->ends[piece] = at;
}

void api_json_columns(api_buffer *out, const char *name, eig_array a) {
    const eig_help *help = &out->call->request->host.help;
    turn t = {a, .columns = 1 + NUMBERS_IN_A_PIECE / a.rows};
    api_json_raw(out, name, "[");
    for (int pieces; t.first < a.columns; t.first += pieces * t.columns) {
        int columns = API_MIN(a.columns - t.first, t.columns * (help->threads > 1 ? MOST_PIECES_A_TURN : 1));
        pieces = (columns + t.columns - 1) / t.columns;
        t.room = api_reserve(out, (size_t)columns * api_json_column_room(a));
        if (pieces > 1)
            help->spread(help->user, write_piece, &t, (size_t)pieces);
        else
            write_piece(&t, 0);
        char *end = t.ends[0];
        for (size_t k = 1; k < (size_t)pieces; k++) {
            size_t size = (size_t)(t.ends[k] - start_of(&t, k));
            end = (char *)memmove(end, start_of(&t, k), size) + size;
        }
        commit(out, end);
    }
    api_put(out, "]");
}

void api_json_matrix(api_buffer *out, const char *name, eig_array a) {
    size_t stride = a.is_complex ? 2 : 1, parts = api_has_imaginary(a, 0, a.columns) ? 2 : 1;
    api_json_raw(out, name, "{");
    for (size_t part = 0; part < parts; part++) {
        api_json_raw(out, part ? "im" : "re", "[");
        for (size_t i = 0; i < (size_t)a.rows; i++)
            api_json_numbers(out, NULL, (const double *)a.values + i * stride + part, (size_t)a.columns,
                             (size_t)a.rows * stride);
        api_put(out, "]");
    }
    api_put(out, "}");
}

static void put_shifts(api_buffer *out, const eig_step *step) {
    api_json_raw(out, "shifts", "[");
    for (int k = 0; k < step->count; k++)
        api_json_scalar(out, NULL, step->shifts[k]);
    api_put(out, "],\"active\":[");
    api_json_integer(out, NULL, step->p);
    api_json_integer(out, NULL, step->q);
    api_put(out, "]");
}

/* Flattened, so that the names have known lengths: a trace has thousands of them. */
__attribute__((flatten)) void api_json_step(api_buffer *out, const eig_step *step) {
    unsigned has = step->fields;
    api_json_word(out, "phase", api_phase_name(step->phase));
    api_json_integer(out, "iteration", step->iteration);
    if (has & (EIG_HAS_INDEX | EIG_HAS_COEFFICIENT))
        api_json_integer(out, has & EIG_HAS_INDEX ? "index" : "k", step->index);
    if (has & (EIG_HAS_EIGENVALUE | EIG_HAS_COEFFICIENT))
        api_json_scalar(out, has & EIG_HAS_EIGENVALUE ? "eigenvalue" : "value", step->value);
    if (has & EIG_HAS_ROTATION) {
        api_json_integer(out, "p", step->p);
        api_json_integer(out, "q", step->q);
        api_json_number(out, "c", step->rotation.c);
        api_json_number(out, "s", step->rotation.s);
    }
    if (has & EIG_HAS_ANGLE)
        api_json_number(out, "angle", step->rotation.angle);
    if (has & EIG_HAS_ROTATIONS)
        api_json_integer(out, "rotations", step->count);
    if (has & EIG_HAS_SHIFTS)
        put_shifts(out, step);
    if (has & EIG_HAS_COLUMN)
        api_json_integer(out, "column", step->p);
    if (has & EIG_HAS_BRACKET) {
        api_json_number(out, "lower", step->bracket.lower);
        api_json_number(out, "upper", step->bracket.upper);
        api_json_number(out, "midpoint", step->bracket.midpoint);
        api_json_integer(out, "count", step->count);
    }
    if (has & EIG_HAS_ERROR)
        api_json_number(out, "error", step->error);
    if (step->vector.values) {
        api_json_raw(out, "vector", "{");
        api_json_column(out, step->vector, 0);
        api_put(out, "}");
    }
    if (step->matrix.values)
        api_json_matrix(out, "matrix", step->matrix);
}

static void put_inputs(api_buffer *out, const api_findings *found) {
    api_json_raw(out, "input", "[");
    for (const api_input *input = found->inputs; input < found->inputs + found->input_count; input++) {
        api_json_raw(out, NULL, "{");
        api_json_word(out, "pointer", input->pointer);
        api_json_word(out, "format", input->format);
        if (input->variable)
            api_json_text(out, "variable", input->variable);
        api_json_integer(out, "order", input->order);
        api_json_integer(out, "entries", (long)input->entries);
        api_put(out, "}");
    }
    api_put(out, "]");
}

void api_json_remarks(api_buffer *out, const eig_warning *warnings, int count) {
    const api_call *call = out->call;
    put_inputs(out, &call->found);
    if (call->found.labels) {
        api_json_raw(out, "labels", "[");
        for (int i = 0; i < call->found.label_count; i++)
            api_json_text(out, NULL, call->found.labels[i]);
        api_put(out, "]");
    }
    api_json_raw(out, "warnings", "[");
    const eig_warning *warning;
    for (int i = 0; (warning = api_warning_at(call, warnings, count, i)); i++) {
        api_json_raw(out, NULL, "{");
        api_json_word(out, "code", warning->code);
        api_json_text(out, "message", warning->message);
        api_put(out, "}");
    }
    api_put(out, "]");
}
