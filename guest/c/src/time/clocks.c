/* Reading and setting clocks. */
#include <sys/time.h>
#include <sys/times.h>
#include <time.h>

#include "../legacy.h"
#include "../syscall.h"

/* There is no time zone database: local time is UTC. */
LIBC char *tzname[2] = {"UTC", "UTC"};
LIBC long timezone;
LIBC int daylight;

LIBC void tzset(void) {}

/* std::chrono is prebuilt, and names its clocks by address. */
LIBC int clock_gettime(clockid_t clock, struct timespec *time) {
  if (clock == (clockid_t)&_CLOCK_REALTIME) clock = CLOCK_REALTIME;
  if (clock == (clockid_t)&_CLOCK_MONOTONIC) clock = CLOCK_MONOTONIC;
  return SYSCALL(clock_gettime, clock, time);
}

LIBC int clock_getres(clockid_t clock, struct timespec *resolution) {
  return SYSCALL(clock_getres, clock, resolution);
}

LIBC int clock_settime(clockid_t clock, const struct timespec *time) {
  return SYSCALL(clock_settime, clock, time);
}

LIBC int clock_getcpuclockid(pid_t pid, clockid_t *clock) {
  clockid_t id = ~(unsigned)pid << 3 | 2;
  if (SYSCALL_RAW(clock_getres, id, NULL) < 0) return ESRCH;
  *clock = id;
  return 0;
}

static struct timespec read_clock(clockid_t clock) {
  struct timespec now;
  SYSCALL_RAW(clock_gettime, clock, &now);
  return now;
}

LIBC time_t time(time_t *copy) {
  time_t seconds = read_clock(CLOCK_REALTIME).tv_sec;
  if (copy) *copy = seconds;
  return seconds;
}

LIBC int timespec_get(struct timespec *time, int base) {
  if (base != TIME_UTC) return 0;
  *time = read_clock(CLOCK_REALTIME);
  return base;
}

LIBC int gettimeofday(struct timeval *time, void *zone) {
  struct timespec now = read_clock(CLOCK_REALTIME);
  if (time) TIMESPEC_TO_TIMEVAL(time, &now);
  if (zone) *(struct timezone *)zone = (struct timezone){0};
  return 0;
}

LIBC int settimeofday(const struct timeval *time, const struct timezone *zone) {
  if (zone) return __wakefd_fail(time ? EINVAL : ENOSYS);
  if (!time) return __wakefd_fail(EFAULT);
  if (time->tv_usec < 0 || time->tv_usec >= 1000000) return __wakefd_fail(EINVAL);
  struct timespec exact;
  TIMEVAL_TO_TIMESPEC(time, &exact);
  return clock_settime(CLOCK_REALTIME, &exact);
}

LIBC int adjtime(const struct timeval *delta, struct timeval *left) {
  return SYSCALL(adjtime, delta, left);
}

LIBC clock_t clock(void) {
  struct timespec used = read_clock(CLOCK_PROCESS_CPUTIME_ID);
  return used.tv_sec * CLOCKS_PER_SEC + used.tv_nsec / (1000000000 / CLOCKS_PER_SEC);
}

LIBC clock_t times(struct tms *used) {
  return SYSCALL_WIDE(times, used);
}
