/* epoll, poll and select, always with a timeout of zero. */
#pragma once
#include "call.h"
#include <poll.h>
#include <sys/epoll.h>
#include <sys/select.h>

static const struct timespec no_time;

CALL(epoll_create1) { return place_one(epoll_create1(arg[1]), arg[0]); }

CALL(epoll_ctl) {
    struct epoll_event event = {arg[3], {.u64 = arg[4]}};
    return epoll_ctl(arg[0], arg[1], arg[2], arg[4] < 0 ? WILD : &event);
}

CALL(epoll_pwait) {
    struct epoll_event events[32];
    int count = epoll_pwait(arg[0], events, arg[1], 0, SET_OR_NULL(arg[2]));
    for (int i = 0; i < count; i++) note(" %d:%#x", (int)events[i].data.u64, events[i].events);
    return count;
}

CALL(epoll_wait_wild) { return epoll_wait(arg[0], WILD, arg[1], 0); }

CALL(ppoll) {
    struct pollfd entries[] = {{arg[0], arg[3]}, {arg[1], arg[3]}, {arg[2], arg[4]}};
    int count = ppoll(entries, COUNT(entries), &no_time, SET_OR_NULL(arg[5]));
    for (int i = 0; i < COUNT(entries); i++) note(" %#x", entries[i].revents);
    return count;
}

/* Asks about each descriptor in all three sets. */
CALL(pselect) {
    fd_set sets[3];
    FD_ZERO(&sets[0]);
    for (int i = 0; i < 2; i++)
        if (arg[i] >= 0 && arg[i] < SPARE) FD_SET(arg[i], &sets[0]);
    sets[1] = sets[2] = sets[0];
    int count = pselect(arg[2], &sets[0], &sets[1], &sets[2], &no_time, SET_OR_NULL(arg[3]));
    for (int set = 0; set < 3; set++)
        for (int fd = 0; fd < arg[2]; fd++)
            if (FD_ISSET(fd, &sets[set])) note(" %c%d", "rwx"[set], fd);
    return count;
}
