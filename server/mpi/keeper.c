#include "server/mpi/keeper.h"

#include "api/api.h"
#include "server/child/process.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#define PROGRAM "eigenserve-mpi"

enum { MOST_WORDS = 512, LOOKS_EVERY_MILLISECONDS = 10, NOT_STARTED = 127 << 8 };

/* What mpirun or srun gets to end its ranks on all hosts, after SIGTERM. */
static const double GRACE_SECONDS = 10;

/* In a process group of its own, which a terminal's signals do not reach. */
static int spawn(pid_t *id, const char *program, char **arguments, const int descriptors[3]) {
    posix_spawnattr_t attributes;
    posix_spawn_file_actions_t actions;
    sigset_t none, all;
    sigemptyset(&none);
    sigfillset(&all);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setsigdefault(&attributes, &all);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETPGROUP);
    posix_spawn_file_actions_init(&actions);
    for (int k = 0; k < 3; k++)
        posix_spawn_file_actions_adddup2(&actions, descriptors[k], k);
    posix_spawn_file_actions_addclosefrom_np(&actions, 3);
    int fault = posix_spawnp(id, program, &actions, &attributes, arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    posix_spawnattr_destroy(&attributes);
    return fault;
}

bool keeper_start(keeper *k, const char *command, const char *file) {
    int sockets[2], pipes[2];
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, sockets) != 0)
        return false;
    int fault = pipe2(pipes, O_CLOEXEC) == 0 ? 0 : errno;
    if (!fault) {
        char *arguments[] = {"eigenserve", KEEPER_COMMAND, (char *)command, (char *)file, NULL};
        *k = (keeper){.socket = sockets[0], .output = pipes[0]};
        fault = spawn(&k->id, process_own_program(), arguments, (int[]){sockets[1], pipes[1], pipes[1]});
        close(pipes[1]);
        if (fault)
            close(pipes[0]);
    }
    close(sockets[1]);
    if (fault)
        close(sockets[0]);
    errno = fault;
    return !fault;
}

void keeper_end(const keeper *k) {
    close(k->socket);
    close(k->output);
    while (waitpid(k->id, NULL, 0) < 0 && errno == EINTR)
        continue;
}

/* Beside our own program if it is there, else wherever the launcher finds it. */
static char *find_program(char path[PATH_MAX + sizeof PROGRAM]) {
    if (!realpath(process_own_program(), path))
        return PROGRAM;
    memcpy(strrchr(path, '/') + 1, PROGRAM, sizeof PROGRAM);
    return access(path, X_OK) == 0 ? path : PROGRAM;
}

/* Returns 0 if it cannot. No shell sees the words. */
static pid_t start_ranks(char *command, char *file) {
    char *words[MOST_WORDS + 3], program[PATH_MAX + sizeof PROGRAM], *rest;
    int count = 0, nothing[2];
    for (char *word = strtok_r(command, " \t", &rest); word && count < MOST_WORDS; word = strtok_r(NULL, " \t", &rest))
        words[count++] = word;
    words[count++] = find_program(program);
    words[count++] = file;
    words[count] = NULL;
    pid_t id = 0;
    int fault = pipe(nothing) == 0 && close(nothing[1]) == 0 ? 0 : errno;
    fault = fault ? fault : spawn(&id, words[0], words, (int[]){nothing[0], STDOUT_FILENO, STDERR_FILENO});
    if (fault)
        fprintf(stderr, "cannot start %s: %s\n", words[0], strerror(fault));
    return fault ? 0 : id;
}

/* It stays a zombie, so that its id still names its group and no other. */
static bool has_ended(pid_t id) {
    siginfo_t info = {0};
    return waitid(P_PID, (id_t)id, &info, WEXITED | WNOHANG | WNOWAIT) != 0 || info.si_pid != 0;
}

static int see_to_the_end(pid_t id) {
    struct pollfd solve = {.fd = STDIN_FILENO, .events = POLLIN};
    while (!has_ended(id) && poll(&solve, 1, LOOKS_EVERY_MILLISECONDS) <= 0)
        continue;
    kill(-id, SIGTERM);
    for (double end = api_now() + GRACE_SECONDS; !has_ended(id) && api_now() < end;)
        poll(NULL, 0, LOOKS_EVERY_MILLISECONDS);
    kill(-id, SIGKILL);
    int status = 0;
    waitpid(id, &status, 0);
    return status;
}

int command_keeper(char *command, char *file) {
    char go;
    signal(SIGTERM, SIG_IGN); /* a service manager sends it to all, and there is work to do after the others */
    signal(SIGPIPE, SIG_IGN);
    if (read(STDIN_FILENO, &go, 1) == 1) {
        pid_t id = start_ranks(command, file);
        int status = id ? see_to_the_end(id) : NOT_STARTED;
        if (write(STDIN_FILENO, &status, sizeof status) > 0)
            while (read(STDIN_FILENO, &go, 1) > 0)
                continue;
    }
    return unlink(file) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
