# eigenserve-mpi, which alone links SLEPc, PETSc and MPI.

MPI_PACKAGES := libslepc-real-dev openmpi-bin pkg-config
PACKAGES += $(if $(filter mpi,$(MAKECMDGOALS)),$(MPI_PACKAGES))
MPI_INCLUDES = $(patsubst -I%,-isystem %,$(shell pkg-config --cflags-only-I SLEPc PETSc mpi))

.PHONY: mpi
mpi: all ## build build/eigenserve-mpi too, for --mpi-command
	+@$(SUBMAKE) $(BUILD)/eigenserve-mpi

$(BUILD)/obj/server/mpi/ranks/%.o: INCLUDES += $(MPI_INCLUDES)
server/mpi/ranks/%.tidy: INCLUDES += $(MPI_INCLUDES)

$(BUILD)/eigenserve-mpi: $(call objects,$(wildcard server/mpi/ranks/*.c))
	@echo link $@
	@$(CC) $(LDFLAGS) $^ $(shell pkg-config --libs SLEPc PETSc mpi) -lm -o $@
