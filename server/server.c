#include "server/server.h"

#include "server/http/http.h"
#include "server/http/routes.h"
#include "server/jobs/jobs.h"
#include "server/log.h"
#include "server/memory/heap.h"
#include "server/pages/contract.h"
#include "server/pages/info.h"
#include "server/pages/metrics.h"
#include "server/work/pool.h"
#include "server/work/watchdog.h"

#include <errno.h>
#include <netdb.h>
#include <semaphore.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <time.h>
#include <unistd.h>

/* A job that is not given back in this time runs again when its lease has ended. */
static const double SECONDS_TO_GIVE_JOBS_BACK = 4;

static sem_t stop_requested;

static void on_signal(int number) {
    (void)number;
    sem_post(&stop_requested);
}

/* A handler rather than sigwait, because OpenBLAS starts threads before main could block the signals. */
static void catch_signals(void) {
    sem_init(&stop_requested, 0, 0);
    sigaction(SIGTERM, &(struct sigaction){.sa_handler = on_signal, .sa_flags = SA_RESTART}, NULL);
    sigaction(SIGINT, &(struct sigaction){.sa_handler = on_signal, .sa_flags = SA_RESTART}, NULL);
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN); /* a limit on files is then a full disk to the job store */
    signal(SIGCHLD, SIG_DFL); /* were it ignored, as a parent may leave it, no child's status could be had */
}

static void check_blas(const config *c) {
    eig_blas_info blas = eig_blas();
    eig_error error;
    if (!blas.thread_safe)
        die(EXIT_FAILURE, "this is the serial build of OpenBLAS, which gives wrong answers to concurrent callers; "
                          "install libopenblas0-pthread");
    eig_blas_set_threads(c->blas_threads);
    if (eig_blas_self_test(&error) != EIG_OK)
        die(EXIT_FAILURE, "%s", error.message);
    if (blas.generic_kernels)
        log_notice(c->log, "warning",
                   "OpenBLAS fell back to its generic Prescott kernels, at half the speed; set "
                   "OPENBLAS_CORETYPE=Haswell, or SkylakeX on a processor with AVX-512");
}

static int listen_on(const config *c, char url[NI_MAXHOST + 32]) {
    char host[NI_MAXHOST], port[16];
    struct addrinfo *address;
    snprintf(port, sizeof port, "%d", c->port);
    int fault = getaddrinfo(c->host, port, &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &address);
    if (fault)
        die(EXIT_USAGE, "--host %s: %s", c->host, gai_strerror(fault));
    int fd = socket(address->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    struct sockaddr_storage bound;
    socklen_t size = sizeof bound;
    if (fd < 0 || setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) ||
        bind(fd, address->ai_addr, address->ai_addrlen) || listen(fd, SOMAXCONN) ||
        getsockname(fd, (struct sockaddr *)&bound, &size) ||
        getnameinfo((struct sockaddr *)&bound, size, host, sizeof host, port, sizeof port,
                    NI_NUMERICHOST | NI_NUMERICSERV))
        die(EXIT_FAILURE, "cannot listen on %s port %d: %s; choose another with --host or --port", c->host, c->port,
            strerror(errno));
    bool six = address->ai_family == AF_INET6;
    snprintf(url, NI_MAXHOST + 32, "http://%s%s%s:%s", six ? "[" : "", host, six ? "]" : "", port);
    freeaddrinfo(address);
    return fd;
}

/* Returns whether all requests ended in time. A second signal cuts the wait short. */
static bool wait_for_requests(const server *s, double seconds) {
    for (double end = api_now() + seconds; watchdog_count(s->watchdog) > 0;) {
        if (api_now() >= end || sem_trywait(&stop_requested) == 0)
            return false;
        nanosleep(&(struct timespec){.tv_nsec = 5000000}, NULL);
    }
    return true;
}

/* libmicrohttpd aborts if it is stopped with a connection suspended. If a request or a worker is left, every client
 * has had its answer all the same, so the process just ends, and its children with it. */
static void drain(server *s, struct MHD_Daemon *daemon) {
    atomic_store(&s->draining, true);
    log_notice(s->config->log, "info", "draining");
    if (s->jobs)
        jobs_drain(s->jobs);
    if (!wait_for_requests(s, s->config->drain))
        watchdog_cancel_all(s->watchdog);
    bool are_given_back = !s->jobs || jobs_stop(s->jobs, SECONDS_TO_GIVE_JOBS_BACK);
    if (!wait_for_requests(s, 0.5) || !are_given_back || !pool_stop(s->pool, 0.5))
        _exit(EXIT_SUCCESS);
    MHD_stop_daemon(daemon);
    watchdog_stop(s->watchdog);
    pool_free(s->pool);
    if (s->jobs)
        jobs_free(s->jobs);
}

int server_run(const config *c) {
    catch_signals();
    heap_start(c->max_memory);
    server s = {.config = c, .memory.limit = c->max_memory};
    unsigned long long first_id = (unsigned long long)time(NULL) << 32;
    if (getrandom(&first_id, sizeof first_id, GRND_NONBLOCK) < 0)
        first_id ^= (unsigned long long)getpid() << 20;
    atomic_init(&s.next_id, first_id);
    keyring_load(&s.keys, c->api_key_file);
    check_blas(c);

    char url[NI_MAXHOST + 32], message[sizeof url + 128];
    int listener = listen_on(c, url);
    s.info = info_json(c);
    const route *yaml = route_find("/openapi.yaml");
    s.contract = contract_as_json(yaml->get(&s, yaml).body);
    s.metrics = metrics_new();
    s.pool = pool_start(c->workers, c->queue);
    s.watchdog = watchdog_start();
    bool is_ready = s.info && s.contract && s.metrics && s.pool && s.watchdog;
    s.jobs = is_ready && strcmp(c->jobs, "off") != 0 ? jobs_start(&s) : NULL;
    struct MHD_Daemon *daemon = is_ready ? http_start(&s, listener) : NULL;
    if (!daemon)
        die(EXIT_FAILURE, "cannot start the threads: %s", strerror(errno));
    snprintf(message, sizeof message, "eigenserve %s listening on %s (%d workers, %s kernels)", EIG_VERSION, url,
             c->workers, eig_simd_name(eig_simd_resolve(c->limits.simd)));
    log_notice(c->log, "info", message);

    while (sem_wait(&stop_requested) != 0)
        continue;
    drain(&s, daemon);
    free(s.metrics);
    free(s.info);
    free(s.contract);
    free(s.keys.keys);
    return EXIT_SUCCESS;
}
