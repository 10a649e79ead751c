/* The engine that has eigenserve-mpi do the work, under --mpi-command. */
#ifndef SERVER_MPI_ENGINE_H
#define SERVER_MPI_ENGINE_H

#include "server/config.h"

/* The settings must outlast it. Without a command there is no engine. */
eig_engine mpi_engine(const mpi_settings *settings);

#endif
