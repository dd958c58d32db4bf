/* The descriptor table, pipes, eventfds and timerfds, and transfers on any descriptor. */
#pragma once
#include "call.h"
#include <poll.h>
#include <sys/eventfd.h>
#include <sys/ioctl.h>
#include <sys/signalfd.h>
#include <sys/stat.h>
#include <sys/timerfd.h>
#include <sys/uio.h>

static unsigned char pattern[1 << 18], received[1 << 18];

/* No byte is zero and none is large, so that any eight are a count that an eventfd takes. */
__attribute__((constructor)) static void fill_pattern(void) {
    for (size_t i = 0; i < sizeof pattern; i++) pattern[i] = 1 + i % 61;
}

/* A signalfd record holds a pid, a uid and CPU times, which differ from run to run. */
static void note_signal_records(long length) {
    for (struct signalfd_siginfo *record = (void *)received; length > 0; record++, length -= sizeof *record)
        note(" {%u code=%d value=%d status=%d own=%d}", record->ssi_signo, record->ssi_code, record->ssi_int,
             record->ssi_status, record->ssi_pid == (uint32_t)getpid());
}

static long note_received(long length) {
    uint32_t hash = 0;
    if (length <= 0) return length;
    if (length % sizeof(struct signalfd_siginfo) == 0 && received[1] == 0) return note_signal_records(length), length;
    for (long i = 0; i < length; i += i < 64 ? 1 : 509) hash = hash * 31 + received[i];
    note(" hash=%x", hash);
    return length;
}

CALL(pipe2) {
    int fds[2];
    return place_pair(pipe2(fds, arg[2]), fds, arg);
}

CALL(eventfd) { return place_one(eventfd(arg[1], arg[2]), arg[0]); }
CALL(timerfd_create) { return place_one(timerfd_create(arg[1], arg[2]), arg[0]); }
CALL(close) { return close(arg[0]); }
CALL(close_range) { return close_range(arg[0], arg[1], arg[2]); }
CALL(dup) { return place_one(dup(arg[1]), arg[0]); }
CALL(dup2) { return dup2(arg[0], arg[1]); }
CALL(dup3) { return dup3(arg[0], arg[1], arg[2]); }
CALL(dupfd) { return place_one(fcntl(arg[1], arg[2], (int)arg[3]), arg[0]); }
CALL(fcntl) { return fcntl(arg[0], arg[1], (int)arg[2]); }
CALL(lseek) { return lseek(arg[0], arg[1], arg[2]); }

CALL(ioctl) {
    int value = arg[2], result = ioctl(arg[0], arg[1], &value);
    note(" %d", value);
    return result;
}

CALL(fstat) {
    struct stat status;
    if (fstat(arg[0], &status) < 0) return -1;
    note(" mode=%o size=%lld", status.st_mode, (long long)status.st_size);
    return 0;
}

CALL(read) { return note_received(WITHOUT_BLOCKING(arg[0], read(arg[0], received, arg[1]))); }
CALL(write) { return WITHOUT_BLOCKING(arg[0], write(arg[0], pattern + arg[2], arg[1])); }
CALL(write_count) { return WITHOUT_BLOCKING(arg[0], write(arg[0], &arg[1], 8)); }
CALL(read_wild) { return WITHOUT_BLOCKING(arg[0], read(arg[0], WILD, arg[1])); }
CALL(write_wild) { return WITHOUT_BLOCKING(arg[0], write(arg[0], WILD, arg[1])); }

CALL(readv) {
    struct iovec parts[] = {{received, arg[2]}, {received + arg[2], arg[3]}};
    return note_received(WITHOUT_BLOCKING(arg[0], readv(arg[0], parts, arg[1])));
}

CALL(writev) {
    struct iovec parts[] = {{pattern + 5, arg[2]}, {pattern, arg[3]}};
    return WITHOUT_BLOCKING(arg[0], writev(arg[0], parts, arg[1]));
}

CALL(pipe_write) {
    struct iovec parts[] = {{pattern + 5, arg[1]}, {pattern, arg[2]}};
    return fcntl(arg[0], F_GETPIPE_SZ) < 0 ? -1 : WITHOUT_BLOCKING(arg[0], writev(arg[0], parts, 2));
}

/* A script's deadline is none, long past or an hour away. The first nanosecond has passed when this returns. */
CALL(timerfd_settime) {
    struct itimerspec old, setting = {.it_value = {arg[2], arg[3]}};
    if (timerfd_settime(arg[0], arg[1], &setting, &old) < 0) return -1;
    note(" was_armed=%d", old.it_value.tv_sec > 0);
    if (arg[2] == 0 && arg[3] > 0)
        while (poll(&(struct pollfd){arg[0], POLLIN}, 1, -1) < 0) continue;
    return 0;
}
