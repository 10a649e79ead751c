/* What this process may use. Neither the C library nor OpenBLAS looks at a container's limits. */
#ifndef SERVER_MACHINE_H
#define SERVER_MACHINE_H

#include <stddef.h>

typedef struct {
    int cpus;
    size_t memory;
} machine;

/* The tightest of the hardware, the affinity mask and the cgroups (version 1 or 2) that are found beneath `root`. */
machine machine_measure(const char *root);

#endif
