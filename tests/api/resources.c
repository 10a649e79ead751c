/* The parts of the server that need no socket: the memory budget, and the limits of a container. */
#include "server/machine.h"
#include "server/memory/budget.h"
#include "tests/api/support.h"

#include <ftw.h>
#include <sys/stat.h>

enum { MEGABYTE = 1 << 20 };

START_TEST(accounts_share_one_ledger) {
    ledger shared = {.limit = (size_t)100 * MEGABYTE};
    account first = {.ledger = &shared}, second = {.ledger = &shared};
    ck_assert(account_reserve(&first, 60.0 * MEGABYTE));
    ck_assert(!account_take(&second, (size_t)50 * MEGABYTE));
    ck_assert_int_eq(account_explain(&second).code, API_MEMORY_BUSY);
    ck_assert(account_take(&second, (size_t)39 * MEGABYTE) && account_take(&first, (size_t)60 * MEGABYTE));
    ck_assert(!account_take(&first, (size_t)41 * MEGABYTE));
    ck_assert_int_eq(account_explain(&first).code, API_MEMORY_LIMIT);
    account_give(&first, (size_t)60 * MEGABYTE);
    account_settle(&first);
    ck_assert_uint_le(atomic_load(&shared.used), (size_t)40 * MEGABYTE);
}
END_TEST

static void write_file(const char *root, const char *name, const char *text) {
    char path[256];
    snprintf(path, sizeof path, "%s/%s", root, name);
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(path, 0700);
        *slash = '/';
    }
    FILE *file = fopen(path, "w");
    REQUIRE(file && fputs(text, file) >= 0 && fclose(file) == 0, "cannot write %s", path);
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place) {
    (void)status, (void)type, (void)place;
    return remove(path);
}

START_TEST(cgroup_limits_are_found) {
    char root[] = "/tmp/eigenserve-cgroup-XXXXXX";
    ck_assert_ptr_nonnull(mkdtemp(root));
    if (_i == 0) {
        write_file(root, "proc/self/cgroup", "0::/pod/container\n");
        write_file(root, "sys/fs/cgroup/pod/container/cpu.max", "50000 100000\n");
        write_file(root, "sys/fs/cgroup/pod/container/memory.max", "max\n");
        write_file(root, "sys/fs/cgroup/pod/memory.max", "268435456\n");
    } else { /* version 1, where a container sees its own group at the mount point */
        write_file(root, "proc/self/cgroup",
                   _i == 1 ? "4:memory:/docker/1\n3:cpu,cpuacct:/docker/1\n"
                           : "4:memory:/docker/1\n3:cpuacct,cpu:/docker/1\n");
        write_file(root, "sys/fs/cgroup/memory/memory.limit_in_bytes", "268435456\n");
        write_file(root, "sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "100000\n");
        write_file(root, "sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000\n");
    }
    machine m = machine_measure(root);
    nftw(root, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    ck_assert_int_eq(m.cpus, 1);
    ck_assert_uint_eq(m.memory, 268435456);
}
END_TEST

SUITE(resources, TEST(accounts_share_one_ledger); LOOP(cgroup_limits_are_found, 3))
