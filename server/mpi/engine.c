#include "server/mpi/engine.h"

#include "server/log.h"
#include "server/mpi/keeper.h"
#include "server/mpi/wire.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

enum { LOOKS_EVERY_MILLISECONDS = 50, LINE_SIZE = 400, MOST_LOGGED_LINES = 12 };

typedef struct {
    const mpi_settings *settings;
    const eig_engine_question *asked;
    wire_question head;
    char path[PATH_MAX];
    keeper keeper;
    eig_error *error;

    double fraction;
    char line[LINE_SIZE]; /* that the ranks are printing */
    size_t length;
    int logged;
} call;

static eig_status fail(const call *c, eig_status status, const char *what, const char *cause) {
    snprintf(c->error->message, sizeof c->error->message, "%s%s.", what, cause);
    return status;
}

static void write_matrix(FILE *out, const eig_matrix *m) {
    size_t entries = (size_t)m->column_start[m->order], starts = (size_t)m->order + 1;
    fwrite(m->values, sizeof(double), entries, out);
    fwrite(m->column_start, sizeof(int), starts, out);
    fwrite(m->row_index, sizeof(int), entries, out);
    fwrite(&(int){0}, sizeof(int), (starts + entries) % 2, out);
}

static bool write_question(call *c) {
    const eig_matrix *a = c->asked->a, *b = c->asked->b;
    c->head = (wire_question){
        WIRE_MAGIC, a->order, {a->column_start[a->order], b ? b->column_start[b->order] : -1}, *c->asked};
    FILE *out = fopen(c->path, "r+e");
    if (!out)
        return false;
    fwrite(&c->head, sizeof c->head, 1, out);
    write_matrix(out, a);
    if (b)
        write_matrix(out, b);
    bool has_failed = ferror(out);
    return fclose(out) == 0 && !has_failed;
}

/* What is no progress is a complaint. That may name hosts, so it goes to the log alone. */
static void take_line(call *c) {
    char message[LINE_SIZE + 20];
    c->line[c->length] = '\0';
    c->length = 0;
    const char *progress = strstr(c->line, WIRE_PROGRESS);
    double fraction = progress ? strtod(progress + strlen(WIRE_PROGRESS), NULL) : 0;
    c->fraction = fraction > c->fraction && fraction <= 1 ? fraction : c->fraction;
    snprintf(message, sizeof message, "--mpi-command: %s", c->line);
    if (!progress && c->line[strspn(c->line, "- ")] && c->logged++ < MOST_LOGGED_LINES)
        log_notice(c->settings->log, "warning", message);
}

/* Returns false at the end of it. */
static bool read_output(call *c) {
    char text[4096];
    ssize_t size = read(c->keeper.output, text, sizeof text);
    for (ssize_t k = 0; k < size; k++)
        if (text[k] == '\n')
            take_line(c);
        else if (c->length < LINE_SIZE - 1)
            c->line[c->length++] = log_plain_character(text[k]);
    return size != 0;
}

static bool may_go_on(const call *c) {
    eig_event event = {EIG_EVENT_PROGRESS, .fraction = c->fraction};
    return !c->asked->monitor || c->asked->monitor(c->asked->monitor_user, &event);
}

static eig_status run_ranks(call *c) {
    struct pollfd watched[] = {{c->keeper.output, POLLIN, 0}, {c->keeper.socket, POLLIN, 0}};
    send(c->keeper.socket, "", 1, MSG_NOSIGNAL);
    while (!watched[1].revents || watched[0].revents) {
        if (!may_go_on(c))
            return fail(c, EIG_CANCELLED, "The solve was cancelled", "");
        if (poll(watched, 2, LOOKS_EVERY_MILLISECONDS) > 0 && watched[0].revents && !read_output(c))
            watched[0].fd = -1;
    }
    int status;
    if (recv(c->keeper.socket, &status, sizeof status, 0) != sizeof status || status != 0)
        return fail(c, EIG_FAILED, "A rank was lost, or --mpi-command could not start them all; the log has its words",
                    "");
    return EIG_OK;
}

static eig_status read_pairs(const call *c, FILE *in, eig_arena *arena, eig_engine_answer *answer) {
    wire_answer head;
    bool is_there = fseeko(in, (off_t)wire_offset(&c->head, 2), SEEK_SET) == 0 && fread(&head, sizeof head, 1, in) == 1;
    if (!is_there || strncmp(head.magic, WIRE_MAGIC, sizeof head.magic) != 0 || head.count < 0 ||
        head.count > c->head.order)
        return fail(c, EIG_FAILED,
                    "The ranks left no answer. All hosts must share --mpi-directory, and have one release", "");
    if (head.status != EIG_OK) {
        memcpy(c->error->message, head.message, sizeof head.message - 1);
        return head.status;
    }
    size_t count = (size_t)head.count, entries = count * (size_t)c->head.order;
    *answer =
        (eig_engine_answer){eig_arena_alloc(arena, count + 1, sizeof(double)),
                            {c->head.order, head.count, false, eig_arena_alloc(arena, entries + 1, sizeof(double))},
                            head.iterations,
                            {head.edges[0], head.edges[1]}};
    if (!answer->values || !answer->vectors.values)
        return fail(c, EIG_NO_MEMORY, "There is no memory for the vectors", "");
    bool is_whole = fread(answer->values, sizeof(double), count, in) == count &&
                    fread(answer->vectors.values, sizeof(double), entries, in) == entries;
    return is_whole ? EIG_OK : fail(c, EIG_FAILED, "The ranks' answer is cut short", "");
}

/* The file is opened anew, which is when a network file system shows what others have written. */
static eig_status read_answer(const call *c, eig_arena *arena, eig_engine_answer *answer) {
    FILE *in = fopen(c->path, "re");
    if (!in)
        return fail(c, EIG_FAILED, "The ranks' answer cannot be read: ", strerrordesc_np(errno));
    eig_status status = read_pairs(c, in, arena, answer);
    fclose(in);
    return status;
}

static eig_status solve(void *user, eig_arena *arena, const eig_engine_question *asked, eig_engine_answer *answer,
                        eig_error *error) {
    static const char UNWRITTEN[] = "The problem cannot be written to --mpi-directory: ";
    call c = {user, asked, .error = error};
    char folder[PATH_MAX];
    bool is_named = realpath(c.settings->directory, folder) &&
                    snprintf(c.path, sizeof c.path, "%s/eigenserve-XXXXXX", folder) < (int)sizeof c.path;
    int file = is_named ? mkostemp(c.path, O_CLOEXEC) : -1;
    if (file < 0)
        return fail(&c, EIG_FAILED, UNWRITTEN, strerrordesc_np(errno));
    close(file);
    if (!keeper_start(&c.keeper, c.settings->command, c.path)) {
        eig_status status = fail(&c, EIG_FAILED, "No process could be started: ", strerrordesc_np(errno));
        unlink(c.path);
        return status;
    }
    eig_status status = write_question(&c) ? run_ranks(&c) : fail(&c, EIG_FAILED, UNWRITTEN, strerrordesc_np(errno));
    status = status == EIG_OK ? read_answer(&c, arena, answer) : status;
    keeper_end(&c.keeper);
    return status;
}

eig_engine mpi_engine(const mpi_settings *settings) {
    return *settings->command ? (eig_engine){solve, (void *)settings} : (eig_engine){0};
}
