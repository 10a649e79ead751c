#include "server/child/process.h"

#include "server/child/protocol.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

const char *process_own_program(void) {
    /* NOLINTNEXTLINE(performance-no-int-to-ptr) */
    return access("/proc/self/exe", X_OK) == 0 ? "/proc/self/exe" : (const char *)getauxval(AT_EXECFN);
}

/* Moves a descriptor above those that the child's will take, so that placing one cannot overwrite another. */
static int lifted(int descriptor) {
    if (descriptor < 0 || descriptor >= CHILD_DESCRIPTORS_END)
        return descriptor;
    int copy = fcntl(descriptor, F_DUPFD_CLOEXEC, CHILD_DESCRIPTORS_END);
    close(descriptor);
    return copy;
}

bool process_prepare(process *p) {
    *p = (process){.socket = -1, .reply = -1, .statistics = -1};
    p->request = lifted(memfd_create("request", MFD_CLOEXEC));
    if (p->request >= 0)
        p->reply = lifted(memfd_create("reply", MFD_CLOEXEC));
    return p->reply >= 0;
}

static bool may_hold_a_password(const char *variable) {
    return strncmp(variable, "EIGENSERVE_JOBS=", strlen("EIGENSERVE_JOBS=")) == 0 ||
           strncmp(variable, "PGPASSWORD=", strlen("PGPASSWORD=")) == 0;
}

/* Ours, after two settings that come first and so win. OpenBLAS starts its threads when it is loaded. And all of the
 * child's pages are fresh, so it has malloc ask for huge ones, which take far fewer faults. */
static char **environment(char *threads) {
    static char huge_pages[] = "GLIBC_TUNABLES=glibc.malloc.hugetlb=1";
    size_t count = 0;
    while (environ[count])
        count++;
    char **all = calloc(count + 3, sizeof *all);
    if (!all)
        return NULL;
    all[0] = threads;
    all[1] = huge_pages;
    for (size_t k = 0, used = 2; k < count; k++)
        if (!may_hold_a_password(environ[k]))
            all[used++] = environ[k];
    return all;
}

/* A terminal or a service manager signals the whole group, and a drain must be able to finish the child's work. */
static int spawn(process *p, int its_socket, char **variables) {
    posix_spawnattr_t attributes;
    posix_spawn_file_actions_t actions;
    sigset_t blocked;
    sigemptyset(&blocked);
    sigaddset(&blocked, SIGTERM);
    sigaddset(&blocked, SIGINT);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &blocked);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
    posix_spawn_file_actions_init(&actions);
    int fault = posix_spawn_file_actions_adddup2(&actions, its_socket, CHILD_SOCKET);
    fault = fault ? fault : posix_spawn_file_actions_adddup2(&actions, p->request, CHILD_REQUEST);
    fault = fault ? fault : posix_spawn_file_actions_adddup2(&actions, p->reply, CHILD_REPLY);
    char *arguments[] = {"eigenserve", CHILD_COMMAND, NULL};
    fault = fault ? fault : posix_spawn(&p->id, process_own_program(), &actions, &attributes, arguments, variables);
    posix_spawn_file_actions_destroy(&actions);
    posix_spawnattr_destroy(&attributes);
    return fault;
}

bool process_start(process *p, int blas_threads) {
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0)
        return false;
    p->socket = ends[0];
    int its_socket = lifted(ends[1]);
    if (its_socket < 0)
        return false;
    char text[64];
    snprintf(text, sizeof text, "OPENBLAS_NUM_THREADS=%d", blas_threads);
    char **variables = environment(text);
    int fault = variables ? spawn(p, its_socket, variables) : ENOMEM;
    free(variables);
    close(its_socket);
    if (fault) {
        errno = fault;
        return false;
    }
    snprintf(text, sizeof text, "/proc/%d/statm", (int)p->id);
    p->statistics = open(text, O_RDONLY | O_CLOEXEC);
    return true;
}

/* In pages, the file has the size, what is resident, and how much of that is backed by files: the libraries, which all
 * children share, and the request, which is charged as the body. */
size_t process_resident(const process *p) {
    char text[128], *at = text;
    ssize_t length = p->statistics >= 0 ? pread(p->statistics, text, sizeof text - 1, 0) : 0;
    if (length <= 0)
        return 0;
    text[length] = '\0';
    size_t pages[3];
    for (int k = 0; k < 3; k++)
        pages[k] = strtoul(at, &at, 10);
    return pages[1] > pages[2] ? (pages[1] - pages[2]) * (size_t)sysconf(_SC_PAGESIZE) : 0;
}

int process_end(process *p) {
    int status = 0;
    kill(p->id, SIGKILL);
    while (waitpid(p->id, &status, 0) < 0 && errno == EINTR)
        continue;
    return status;
}

void process_close(const process *p) {
    const int descriptors[] = {p->socket, p->request, p->reply, p->statistics};
    for (size_t k = 0; k < sizeof descriptors / sizeof *descriptors; k++)
        if (descriptors[k] >= 0)
            close(descriptors[k]);
}
