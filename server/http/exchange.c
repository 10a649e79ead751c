#include "server/http/exchange.h"

#include <stdlib.h>
#include <string.h>

exchange *exchange_new(server *s, struct MHD_Connection *connection) {
    exchange *x = calloc(1, sizeof *x);
    if (!x)
        return NULL;
    x->server = s;
    x->attempt.x = x;
    x->connection = connection;
    x->socket = MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
    x->account.ledger = &s->memory;
    x->started = api_now();
    atomic_init(&x->references, 1);
    atomic_init(&x->stage_began, x->started);
    atomic_init(&x->timeout, s->config->timeout);
    pthread_mutex_init(&x->lock, NULL);
    pthread_cond_init(&x->has_room, NULL);
    return x;
}

void exchange_release(exchange *x) {
    if (atomic_fetch_sub(&x->references, 1) > 1)
        return;
    eig_arena_destroy(x->reply.arena);
    body_drop(&x->body, &x->account);
    free(x->copies);
    free(x->errand);
    free(x->outbox.data);
    account_close(&x->account);
    pthread_mutex_destroy(&x->lock);
    pthread_cond_destroy(&x->has_room);
    free(x);
}

void exchange_enter(exchange *x, stage next, size_t bytes) {
    atomic_store(&x->stage_began, api_now());
    atomic_store(&x->transferred, bytes);
    atomic_store(&x->stage, next);
}

void exchange_drop_body(exchange *x) {
    body_drop(&x->body, &x->account);
    account_settle(&x->account);
}

void exchange_answer(exchange *x, const api_reply *reply) {
    pthread_mutex_lock(&x->lock);
    bool first = !atomic_load(&x->answered);
    if (first) {
        x->reply = *reply;
        exchange_enter(x, REPLYING, reply->body.size);
        atomic_store(&x->answered, true);
        pthread_cond_broadcast(&x->has_room);
        exchange_wake(x);
    }
    pthread_mutex_unlock(&x->lock);
    if (!first)
        eig_arena_destroy(reply->arena);
}

void exchange_refuse(exchange *x, api_problem problem) {
    exchange_answer(x, &(api_reply){.problem = problem});
}

void exchange_suspend(exchange *x) {
    x->suspended = true;
    MHD_suspend_connection(x->connection);
}

void exchange_wake(exchange *x) {
    if (x->suspended)
        MHD_resume_connection(x->connection);
    x->suspended = false;
}
