/* eigenserve health: a probe for containers that have no curl. */
#include "server/commands/commands.h"

#include <errno.h>
#include <netdb.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool answers(const struct addrinfo *address) {
    static const char REQUEST[] = "GET /healthz HTTP/1.0\r\n\r\n";
    const struct timeval patience = {.tv_sec = 3};
    char status[16] = "";
    int fd = socket(address->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (fd < 0)
        return false;
    setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
    setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    errno = EPROTO;
    bool healthy = connect(fd, address->ai_addr, address->ai_addrlen) == 0 &&
                   send(fd, REQUEST, strlen(REQUEST), MSG_NOSIGNAL) > 0 && recv(fd, status, 12, MSG_WAITALL) == 12 &&
                   strcmp(status + 8, " 200") == 0;
    close(fd);
    return healthy;
}

int command_health(config *c, int argc, char **argv) {
    config_parse(c, argc, argv);
    const char *host = strcmp(c->host, "0.0.0.0") == 0 ? "127.0.0.1" : strcmp(c->host, "::") == 0 ? "::1" : c->host;
    char port[16];
    snprintf(port, sizeof port, "%d", c->port);
    struct addrinfo *address;
    int fault = getaddrinfo(host, port, &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &address);
    if (fault)
        die(EXIT_FAILURE, "%s: %s", host, gai_strerror(fault));
    bool healthy = answers(address);
    if (healthy)
        puts("ok");
    else
        fprintf(stderr, "eigenserve: no healthy server at %s port %s: %s\n", host, port, strerror(errno));
    freeaddrinfo(address);
    return healthy ? EXIT_SUCCESS : EXIT_FAILURE;
}
