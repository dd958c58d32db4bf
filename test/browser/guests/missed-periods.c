/* Reads a 1 ms timerfd until it has twice been kept waiting for half a second. After each read, the expirations so
 * far must be the periods that have passed. */
#include <assert.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/timerfd.h>
#include <time.h>
#include <unistd.h>

enum { PERIOD_NS = 1000000, LATE_PERIODS = 500 };

static int64_t now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1000000000LL + time.tv_nsec;
}

int main(void) {
  int timer = timerfd_create(CLOCK_MONOTONIC, 0);
  int64_t first = now(), total = 0;
  struct itimerspec setting = {{0, PERIOD_NS}, {first / 1000000000, first % 1000000000}};
  timerfd_settime(timer, TFD_TIMER_ABSTIME, &setting, NULL);
  for (int late_reads = 0; late_reads < 2;) {
    int64_t before = now(), expirations;
    assert(read(timer, &expirations, sizeof expirations) == sizeof expirations);
    total += expirations;
    assert(total >= (before - first) / PERIOD_NS + 1 && total <= (now() - first) / PERIOD_NS + 1);
    if (expirations >= LATE_PERIODS) late_reads++;
  }
  puts("every period was counted");
}
