/* eigenserve-mpi FILE: reads a question, has SLEPc answer it on all ranks, and appends the answer. */
#include "server/mpi/ranks/ranks.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

_Static_assert(sizeof(PetscInt) == sizeof(int) && sizeof(PetscScalar) == sizeof(double), "it takes the real PETSc");

static bool is_first_rank(void) {
    PetscMPIInt rank = 0;
    MPI_Comm_rank(PETSC_COMM_WORLD, &rank);
    return rank == 0;
}

void refuse(problem *p, eig_status status, const char *message) {
    p->answer.status = status;
    snprintf(p->answer.message, sizeof p->answer.message, "%s", message);
}

void report_progress(double fraction) {
    if (is_first_rank())
        dprintf(STDOUT_FILENO, WIRE_PROGRESS "%.3f\n", fraction);
}

/* NULL unless it holds a whole question. A rank reads only the pages of its own rows. */
static const wire_question *map_question(const char *path) {
    struct stat file;
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return NULL;
    const wire_question *q = MAP_FAILED;
    if (fstat(descriptor, &file) == 0 && (size_t)file.st_size >= sizeof *q)
        q = mmap(NULL, (size_t)file.st_size, PROT_READ, MAP_PRIVATE, descriptor, 0);
    close(descriptor);
    bool is_ours = q != MAP_FAILED && strncmp(q->magic, WIRE_MAGIC, sizeof q->magic) == 0;
    return is_ours && wire_offset(q, 2) <= (size_t)file.st_size ? q : NULL;
}

/* The columns of a symmetric matrix are its rows. */
static PetscErrorCode load_matrix(const wire_question *q, int k, Mat *m) {
    const double *values = (const double *)((const char *)q + wire_offset(q, k));
    const int *starts = (const int *)(values + q->entries[k]), *rows = starts + q->order + 1;
    PetscInt own = PETSC_DECIDE, order = q->order, end = 0, *own_starts;
    PetscCall(PetscSplitOwnership(PETSC_COMM_WORLD, &own, &order));
    PetscCallMPI(MPI_Scan(&own, &end, 1, MPIU_INT, MPI_SUM, PETSC_COMM_WORLD));
    PetscInt offset = starts[end - own];
    PetscCall(PetscMalloc1(own + 1, &own_starts));
    for (PetscInt i = 0; i <= own; i++)
        own_starts[i] = starts[end - own + i] - offset;
    PetscCall(MatCreate(PETSC_COMM_WORLD, m));
    PetscCall(MatSetSizes(*m, own, own, order, order));
    PetscCall(MatSetType(*m, MATAIJ));
    PetscCall(MatSeqAIJSetPreallocationCSR(*m, own_starts, rows + offset, values + offset));
    PetscCall(MatMPIAIJSetPreallocationCSR(*m, own_starts, rows + offset, values + offset));
    PetscCall(MatSetOption(*m, MAT_NEW_NONZERO_LOCATION_ERR, PETSC_FALSE));
    PetscCall(MatSetOption(*m, MAT_NEW_NONZERO_ALLOCATION_ERR, PETSC_FALSE));
    PetscCall(MatSetOption(*m, MAT_SYMMETRIC, PETSC_TRUE));
    PetscCall(MatSetOption(*m, MAT_SYMMETRY_ETERNAL, PETSC_TRUE));
    return PetscFree(own_starts);
}

/* `out` is NULL on all ranks but the first. */
static PetscErrorCode write_pairs(const problem *p, FILE *out) {
    for (PetscInt j = 0; j < p->answer.count; j++) {
        double value;
        PetscCall(EPSGetEigenvalue(p->solver, j, &value, NULL));
        if (out)
            fwrite(&value, sizeof value, 1, out);
    }
    Vec spread, whole;
    VecScatter gather;
    PetscCall(MatCreateVecs(p->a, &spread, NULL));
    PetscCall(VecScatterCreateToZero(spread, &gather, &whole));
    for (PetscInt j = 0; j < p->answer.count; j++) {
        const double *entries;
        PetscCall(EPSGetEigenvector(p->solver, j, spread, NULL));
        PetscCall(VecScatterBegin(gather, spread, whole, INSERT_VALUES, SCATTER_FORWARD));
        PetscCall(VecScatterEnd(gather, spread, whole, INSERT_VALUES, SCATTER_FORWARD));
        PetscCall(VecGetArrayRead(whole, &entries));
        if (out)
            fwrite(entries, sizeof *entries, (size_t)p->order, out);
        PetscCall(VecRestoreArrayRead(whole, &entries));
    }
    PetscCall(VecScatterDestroy(&gather));
    PetscCall(VecDestroy(&spread));
    return VecDestroy(&whole);
}

/* One rank writes, since a network file system does not keep the writes of several apart. */
static PetscErrorCode append_answer(problem *p, const char *path) {
    FILE *out = is_first_rank() ? fopen(path, "ae") : NULL;
    PetscCheck(out || !is_first_rank(), PETSC_COMM_SELF, PETSC_ERR_FILE_OPEN, "cannot append to %s", path);
    p->answer.count = is_refused(p) ? 0 : p->answer.count;
    if (out)
        fwrite(&p->answer, sizeof p->answer, 1, out);
    PetscErrorCode code = write_pairs(p, out);
    bool has_failed = out && ferror(out);
    has_failed = (out && fclose(out) != 0) || has_failed;
    PetscCheck(!has_failed, PETSC_COMM_SELF, PETSC_ERR_FILE_WRITE, "cannot write to %s", path);
    return code;
}

static PetscErrorCode serve(const char *path) {
    const wire_question *q = map_question(path);
    PetscCheck(q, PETSC_COMM_SELF, PETSC_ERR_FILE_READ, "%s is out of reach, or from another release", path);
    problem p = {&q->asked, q->order, .answer.magic = WIRE_MAGIC};
    PetscCall(load_matrix(q, 0, &p.a));
    if (q->entries[1] >= 0)
        PetscCall(load_matrix(q, 1, &p.b));
    PetscCall(answer_question(&p));
    PetscCall(end_counting(&p));
    PetscCall(append_answer(&p, path));
    PetscCall(EPSDestroy(&p.solver));
    PetscCall(MatDestroy(&p.a));
    return MatDestroy(&p.b);
}

/* PETSc gets no arguments. The operator can tune it through PETSC_OPTIONS. */
int main(int argc, char **argv) {
    if (argc != 2 || *argv[1] == '-') {
        fputs("eigenserve starts this program itself, through --mpi-command.\n", stderr);
        return 2;
    }
    PetscCall(SlepcInitializeNoArguments());
    PetscCallAbort(PETSC_COMM_WORLD, serve(argv[1]));
    return (int)SlepcFinalize();
}
