/* Starting the program anew for one request, measuring it, and ending it. */
#ifndef SERVER_CHILD_PROCESS_H
#define SERVER_CHILD_PROCESS_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

typedef struct {
    pid_t id;
    int socket, request, reply; /* our ends of the descriptors of protocol.h */
    int statistics;             /* its /proc/ID/statm, or −1 where there is no /proc */
} process;

/* The very binary that is running, even after an upgrade has replaced its file; without /proc, the file's name. */
const char *process_own_program(void);

/* Opens the two memory files. Like process_start, it returns false with errno set. */
bool process_prepare(process *p);
bool process_start(process *p, int blas_threads);

/* The bytes that are resident for it alone, or 0 if that cannot be told. */
size_t process_resident(const process *p);

/* Kills it, unless it has ended, and waits for that. Returns the status as waitpid has it. */
int process_end(process *p);

/* Closes what is open. */
void process_close(const process *p);

#endif
