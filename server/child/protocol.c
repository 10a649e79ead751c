#include "server/child/protocol.h"

#include "server/memory/heap.h"

#include <errno.h>
#include <unistd.h>

enum { PIECE = 4 << 20 };

bool child_write(int file, api_span bytes, bool discard, const api_host *host) {
    for (size_t done = 0; done < bytes.size;) {
        ssize_t written = write(file, bytes.data + done, bytes.size - done < PIECE ? bytes.size - done : PIECE);
        if (written < 0 && errno == EINTR)
            continue;
        if (written <= 0 || (host && !host->proceed(host->user, &(eig_event){.kind = EIG_EVENT_PROGRESS})))
            return false;
        if (discard)
            heap_discard(bytes.data + done, (size_t)written);
        done += (size_t)written;
    }
    return true;
}
