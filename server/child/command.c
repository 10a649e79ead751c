/* The child's side: it runs one request, with a host that passes every call on to the worker. */
#include "server/child/protocol.h"
#include "server/commands/commands.h"
#include "server/mpi/engine.h"
#include "server/work/crew.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

/* Memory is claimed in steps, and kept up to a slack, so that few allocations cost a call. */
enum { CLAIM_STEP = 256 << 10, CLAIM_SLACK = 2 << 20 };
static const double PROGRESS_STEP = 1e-3;

typedef struct {
    pthread_mutex_t lock; /* over the socket and all below */
    size_t held, granted;
    double fraction;
    api_problem refusal; /* the latest */
} link_to_worker;

/* Without the worker there is nobody to work for. */
static void tell(child_message message, api_span more) {
    struct iovec parts[] = {{&message, sizeof message}, {(void *)more.data, more.size}};
    while (sendmsg(CHILD_SOCKET, &(struct msghdr){.msg_iov = parts, .msg_iovlen = 2}, MSG_NOSIGNAL) < 0)
        if (errno != EINTR)
            _exit(EXIT_FAILURE);
}

/* With the lock held. */
static bool ask(link_to_worker *link, child_message message) {
    api_problem answer;
    tell(message, (api_span){0});
    for (ssize_t size; (size = recv(CHILD_SOCKET, &answer, sizeof answer, 0)) != sizeof answer;)
        if (size >= 0 || errno != EINTR)
            _exit(EXIT_FAILURE);
    if (answer.code != API_OK)
        link->refusal = answer;
    return answer.code == API_OK;
}

static bool take(void *user, size_t bytes) {
    link_to_worker *link = user;
    pthread_mutex_lock(&link->lock);
    size_t needed = link->held + (bytes < SIZE_MAX / 4 ? bytes : SIZE_MAX / 4);
    if (needed > link->granted && ask(link, (child_message){CHILD_CLAIMS, .bytes = needed + CLAIM_STEP}))
        link->granted = needed + CLAIM_STEP;
    bool granted = needed <= link->granted;
    link->held = granted ? needed : link->held;
    pthread_mutex_unlock(&link->lock);
    return granted;
}

static void give(void *user, size_t bytes) {
    link_to_worker *link = user;
    pthread_mutex_lock(&link->lock);
    link->held -= bytes;
    if (link->granted > link->held + CLAIM_SLACK) {
        link->granted = link->held;
        tell((child_message){CHILD_HOLDS, .bytes = link->granted}, (api_span){0});
    }
    pthread_mutex_unlock(&link->lock);
}

static void set_timeout(void *user, double seconds) {
    (void)user;
    tell((child_message){CHILD_TIMEOUT, .seconds = seconds}, (api_span){0});
}

/* Progress is never refused: the worker kills a child that is not to go on. */
static bool proceed(void *user, const eig_event *event) {
    link_to_worker *link = user;
    bool granted = true;
    pthread_mutex_lock(&link->lock);
    if (event->kind == EIG_EVENT_PLAN) {
        granted = ask(link, (child_message){CHILD_PLANS, .event = *event});
    } else if (event->fraction >= link->fraction + PROGRESS_STEP) {
        link->fraction = event->fraction;
        tell((child_message){CHILD_ADVANCES, .event = *event}, (api_span){0});
    }
    pthread_mutex_unlock(&link->lock);
    return granted;
}

static api_problem explain(void *user) {
    link_to_worker *link = user;
    pthread_mutex_lock(&link->lock);
    api_problem refusal = link->refusal;
    pthread_mutex_unlock(&link->lock);
    return refusal;
}

static bool stream(void *user, const char *event, size_t size) {
    (void)user;
    tell((child_message){.call = CHILD_STEP}, (api_span){event, size});
    return true;
}

static api_span next_text(const char **at) {
    size_t length;
    memcpy(&length, *at, sizeof length);
    api_span text = length == CHILD_ABSENT ? (api_span){0} : (api_span){*at + sizeof length, length};
    *at += sizeof length + text.size + 1;
    return text;
}

static const child_request *read_request(api_request *request) {
    struct stat file;
    const child_request *head = MAP_FAILED;
    if (fstat(CHILD_REQUEST, &file) == 0 && (size_t)file.st_size > sizeof *head)
        head = mmap(NULL, (size_t)file.st_size, PROT_READ, MAP_SHARED | MAP_POPULATE, CHILD_REQUEST, 0);
    api_parameter *parameters = head != MAP_FAILED ? calloc(head->parameter_count + 1, sizeof *parameters) : NULL;
    if (!parameters)
        die(EXIT_USAGE, CHILD_COMMAND " is how the server starts its own children");
    *request = (api_request){.route = head->route,
                             .limits = &head->limits,
                             .parameters = parameters,
                             .parameter_count = head->parameter_count,
                             .prefers_engine = head->prefers_engine};
    const char *at = (const char *)(head + 1);
    request->content_type = next_text(&at).data;
    request->accept = next_text(&at).data;
    for (size_t k = 0; k < head->parameter_count; k++) {
        parameters[k].name = next_text(&at);
        parameters[k].value = next_text(&at);
    }
    request->body = next_text(&at);
    return head;
}

/* The signal comes when the worker's thread ends, however that does. Had it ended already, the first call would fail.
 * And where the system runs out of memory, it is to kill a child and not the server. */
static void bind_to_worker(link_to_worker *link) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    prctl(PR_SET_NAME, "eigenserve");
    ask(link, (child_message){CHILD_CLAIMS, .bytes = 0});
    int file = open("/proc/self/oom_score_adj", O_WRONLY | O_CLOEXEC);
    if (file >= 0) {
        child_write(file, (api_span){"1000", 4}, false, NULL);
        close(file);
    }
}

int command_child(void) {
    static link_to_worker link = {.lock = PTHREAD_MUTEX_INITIALIZER};
    api_request request;
    const child_request *head = read_request(&request);
    bind_to_worker(&link);
    eig_blas_set_threads(head->blas_threads);
    request.host =
        (api_host){&link,  {.take = take, .give = give, .user = &link},        set_timeout,           proceed, explain,
                   stream, crew_of_the_process(head->threads, &head->helpers), mpi_engine(&head->mpi)};

    api_reply reply;
    api_handle(&request, &reply);
    if (!child_write(CHILD_REPLY, reply.body, true, NULL))
        reply =
            (api_reply){.problem = api_problem_new(API_MEMORY_BUSY, "The machine has no memory left for the reply.")};
    child_outcome outcome = {.reply = reply};
    outcome.reply.arena = NULL;
    snprintf(outcome.method, sizeof outcome.method, "%s", reply.method ? reply.method : "");
    tell((child_message){.call = CHILD_DONE}, (api_span){(const char *)&outcome, sizeof outcome});
    _exit(EXIT_SUCCESS);
}
