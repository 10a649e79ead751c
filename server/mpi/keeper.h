/* A small process between a solve and its ranks. A solve is ended by SIGKILL and can clean nothing up, so the keeper
 * waits for the socket between them to close, and then ends the ranks and removes their file. */
#ifndef SERVER_MPI_KEEPER_H
#define SERVER_MPI_KEEPER_H

#include <stdbool.h>
#include <sys/types.h>

#define KEEPER_COMMAND "run-ranks"

typedef struct {
    pid_t id;
    int socket; /* a byte sent here starts the ranks; the status of their command comes back, as waitpid has it */
    int output; /* all that they print */
} keeper;

/* Returns false with errno set. */
bool keeper_start(keeper *k, const char *command, const char *file);
void keeper_end(const keeper *k);

int command_keeper(char *command, char *file);

#endif
