#include "server/child/supervise.h"

#include "server/child/process.h"
#include "server/child/protocol.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

/* How often the child's memory is measured and the host is asked. In this time a library can touch some 20 MB. */
enum { WATCH_MILLISECONDS = 5 };

typedef struct {
    const api_host *host;
    child_settings settings;
    int helpers; /* as the child has been told */
    process child;
    size_t claimed, resident; /* by the child's own word, and by the system's */
    size_t charged;           /* the larger of those */
    child_message *packet;
    bool done;
} supervisor;

static bool write_text(int file, api_span text, bool discard, const api_host *host) {
    size_t length = text.data ? text.size : CHILD_ABSENT;
    return child_write(file, (api_span){(const char *)&length, sizeof length}, false, NULL) &&
           child_write(file, text, discard, host) && child_write(file, (api_span){"", 1}, false, NULL);
}

static bool write_header(int file, const char *value) {
    return write_text(file, (api_span){value, value ? strlen(value) : 0}, false, NULL);
}

static bool write_request(int file, const api_request *request, const config *c) {
    child_request head = {request->route,
                          *request->limits,
                          request->parameter_count,
                          c->blas_threads,
                          request->host.help.threads,
                          request->prefers_engine,
                          c->mpi,
                          0};
    bool written = child_write(file, (api_span){(const char *)&head, sizeof head}, false, NULL) &&
                   write_header(file, request->content_type) && write_header(file, request->accept);
    for (size_t k = 0; written && k < request->parameter_count; k++)
        written = write_text(file, request->parameters[k].name, false, NULL) &&
                  write_text(file, request->parameters[k].value, false, NULL);
    return written && write_text(file, request->body, true, &request->host);
}

static bool may_go_on(const supervisor *s) {
    return s->host->proceed(s->host->user, &(eig_event){.kind = EIG_EVENT_PROGRESS});
}

static bool charge(supervisor *s, size_t claimed, size_t resident) {
    const eig_budget *budget = &s->host->budget;
    size_t total = claimed > resident ? claimed : resident;
    if (total > s->charged && !budget->take(budget->user, total - s->charged))
        return false;
    if (total < s->charged)
        budget->give(budget->user, s->charged - total);
    s->claimed = claimed;
    s->resident = resident;
    s->charged = total;
    return true;
}

/* Why the host has said no. */
static api_problem reason(const supervisor *s) {
    api_problem problem = s->host->explain(s->host->user);
    return problem.code != API_OK ? problem : api_problem_new(API_CLIENT_GONE, "The request was cancelled.");
}

/* Returns false if the refusal is of the whole request, which then does not wait for the child to end by itself. */
static bool answer(const supervisor *s, bool granted) {
    api_problem problem = granted ? (api_problem){0} : reason(s);
    send(s->child.socket, &problem, sizeof problem, MSG_NOSIGNAL);
    return granted || may_go_on(s);
}

/* Makes the child's call on the host. Returns false if the request is to end. */
static bool relay(supervisor *s, size_t size) {
    const api_host *host = s->host;
    const child_message *m = s->packet;
    switch (m->call) {
    case CHILD_CLAIMS:
        return answer(s, charge(s, m->bytes, s->resident));
    case CHILD_PLANS:
        return answer(s, host->proceed(host->user, &m->event));
    case CHILD_HOLDS:
        return charge(s, m->bytes, s->resident);
    case CHILD_ADVANCES:
        return host->proceed(host->user, &m->event);
    case CHILD_TIMEOUT:
        host->set_timeout(host->user, m->seconds);
        return true;
    case CHILD_STEP:
        return host->stream(host->user, (const char *)(m + 1), size - sizeof *m);
    default:
        s->done = size == sizeof *m + sizeof(child_outcome);
        return true;
    }
}

/* The child's helpers stand for idle workers, so they give way when those get requests. */
static void allot_helpers(supervisor *s) {
    int helpers = s->settings.helpers(s->settings.user);
    if (helpers != s->helpers &&
        pwrite(s->child.request, &helpers, sizeof helpers, offsetof(child_request, helpers)) > 0)
        s->helpers = helpers;
}

/* While a slow client keeps us in `stream`, the child is not measured. But it enters a library only after a plan, and
 * that waits for our answer. */
static child_fate watch(supervisor *s) {
    for (double next_look = 0; !s->done;) {
        if (api_now() >= next_look) {
            if (!may_go_on(s) || !charge(s, s->claimed, process_resident(&s->child)))
                return CHILD_STOPPED;
            allot_helpers(s);
            next_look = api_now() + 1e-3 * WATCH_MILLISECONDS;
        }
        ssize_t size = recv(s->child.socket, s->packet, CHILD_PACKET_SIZE, MSG_DONTWAIT);
        if (size < 0 && (errno == EAGAIN || errno == EINTR))
            poll(&(struct pollfd){.fd = s->child.socket, .events = POLLIN}, 1, WATCH_MILLISECONDS);
        else if (size < (ssize_t)sizeof *s->packet)
            return CHILD_CRASHED;
        else if (!relay(s, (size_t)size))
            return CHILD_STOPPED;
    }
    return CHILD_FINISHED;
}

static void unmap_body(void *memory) {
    const api_span *body = memory;
    munmap((void *)body->data, body->size);
}

static const char *method_named(const char *name, size_t room) {
    for (int i = 0; eig_method_at(i); i++)
        if (strncmp(name, eig_method_at(i)->name, room) == 0)
            return eig_method_at(i)->name;
    return NULL;
}

static api_reply take_reply(supervisor *s) {
    const child_outcome *outcome = (const child_outcome *)(s->packet + 1);
    api_reply reply = outcome->reply;
    reply.method = method_named(outcome->method, sizeof outcome->method);
    if (reply.problem.code != API_OK)
        return reply;
    reply.arena = eig_arena_create(NULL);
    api_span *body = reply.arena ? eig_arena_alloc(reply.arena, 1, sizeof *body) : NULL;
    void *mapped =
        body ? mmap(NULL, reply.body.size, PROT_READ, MAP_SHARED | MAP_POPULATE, s->child.reply, 0) : MAP_FAILED;
    if (mapped == MAP_FAILED) {
        eig_arena_destroy(reply.arena);
        return (api_reply){.problem =
                               api_problem_new(API_MEMORY_BUSY, "The machine has no memory left for the reply.")};
    }
    reply.body = *body = (api_span){mapped, reply.body.size};
    eig_arena_on_free(body, unmap_body);
    return reply;
}

static api_problem crash_report(int status) {
    if (WIFSIGNALED(status))
        return api_problem_new(API_FAILED, "The process that had this request was ended by signal %d (%s).",
                               WTERMSIG(status), sigdescr_np(WTERMSIG(status)));
    return api_problem_new(API_FAILED, "The process that had this request exited with status %d, and no answer.",
                           WEXITSTATUS(status));
}

static child_fate run(supervisor *s, const api_request *request, api_reply *reply) {
    const config *c = s->settings.config;
    bool started = process_prepare(&s->child) && write_request(s->child.request, request, c) &&
                   (s->packet = malloc(CHILD_PACKET_SIZE)) && process_start(&s->child, c->blas_threads);
    if (!started) {
        const char *cause = strerrordesc_np(errno);
        bool wanted = may_go_on(s);
        reply->problem = wanted
                             ? api_problem_new(API_FAILED, "No process could be started for this request: %s.", cause)
                             : reason(s);
        return wanted ? CHILD_CRASHED : CHILD_STOPPED;
    }
    child_fate fate = watch(s);
    int status = process_end(&s->child);
    if (fate == CHILD_FINISHED)
        *reply = take_reply(s);
    else
        reply->problem = fate == CHILD_STOPPED ? reason(s) : crash_report(status);
    return fate;
}

child_fate child_handle(const api_request *request, child_settings settings, api_reply *reply) {
    supervisor s = {.host = &request->host, .settings = settings};
    *reply = (api_reply){0};
    child_fate fate = run(&s, request, reply);
    process_close(&s.child);
    free(s.packet);
    charge(&s, reply->body.size, 0); /* no more than the child had claimed for it */
    return fate;
}
