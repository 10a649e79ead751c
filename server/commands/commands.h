/* The program's commands beside serving. Each takes the arguments after its name, and returns the exit code. */
#ifndef SERVER_COMMANDS_COMMANDS_H
#define SERVER_COMMANDS_COMMANDS_H

#include "server/config.h"

enum { EXIT_NOT_CONVERGED = 3 };

int command_solve(config *c, api_route route, int argc, char **argv);
int command_health(config *c, int argc, char **argv);
/* What the server runs as its child. */
int command_child(void);

#endif
