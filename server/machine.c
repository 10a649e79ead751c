#include "server/machine.h"

#include <limits.h>
#include <math.h>
#include <sched.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Number `index` on the file's first line; infinite if it is missing, "max" or negative. */
static double read_limit(const char *folder, const char *name, int index) {
    char path[2 * PATH_MAX], line[128] = "", *at = line;
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "re");
    double value = 0;
    for (int k = file && fgets(line, sizeof line, file) ? 0 : index + 1; k <= index; k++)
        value = strtod(at, &at);
    if (file)
        fclose(file);
    return value > 0 ? value : INFINITY;
}

/* A limit anywhere from the process's own group up to the mount point binds it. */
static void tighten(const char *root, const char *controller, const char *group, double *cpus, double *memory) {
    char folder[PATH_MAX];
    int top = snprintf(folder, sizeof folder, "%s/sys/fs/cgroup/%s", root, controller);
    if (top >= PATH_MAX)
        return;
    snprintf(folder + top, sizeof folder - (size_t)top, "%s", group);
    for (char *end = folder + strlen(folder); end && end >= folder + top; end = strrchr(folder, '/')) {
        *end = '\0';
        double quota = fmin(read_limit(folder, "cpu.max", 0), read_limit(folder, "cpu.cfs_quota_us", 0));
        double period = fmin(read_limit(folder, "cpu.max", 1), read_limit(folder, "cpu.cfs_period_us", 0));
        if (isfinite(quota) && isfinite(period))
            *cpus = fmin(*cpus, ceil(quota / period));
        *memory =
            fmin(*memory, fmin(read_limit(folder, "memory.max", 0), read_limit(folder, "memory.limit_in_bytes", 0)));
    }
}

machine machine_measure(const char *root) {
    cpu_set_t mask;
    double cpus =
        sched_getaffinity(0, sizeof mask, &mask) == 0 ? CPU_COUNT(&mask) : (double)sysconf(_SC_NPROCESSORS_ONLN);
    double memory = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    char line[PATH_MAX];
    snprintf(line, sizeof line, "%s/proc/self/cgroup", root);
    FILE *file = fopen(line, "re");
    while (file && fgets(line, sizeof line, file)) { /* id:controllers:/path */
        char *rest = line;
        strsep(&rest, ":");
        char *controllers = strsep(&rest, ":");
        const char *group = strsep(&rest, "\n");
        if (!group)
            continue;
        tighten(root, controllers, group, &cpus, &memory);
        /* Controllers that share a mount may be listed in another order than its name has them, which is mostly this
         * one. And mostly each has a link of its own name. */
        if (strcmp(controllers, "cpuacct,cpu") == 0)
            tighten(root, "cpu,cpuacct", group, &cpus, &memory);
        for (bool shared = strchr(controllers, ',') != NULL; shared && controllers;)
            tighten(root, strsep(&controllers, ","), group, &cpus, &memory);
    }
    if (file)
        fclose(file);
    return (machine){(int)fmax(cpus, 1), (size_t)memory};
}
