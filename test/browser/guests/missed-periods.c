/* Reads a 1 ms timerfd until a signal comes, and checks after each read that the expirations so far are the periods
 * that have passed. Then prints the largest count of one read. */
#include <assert.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/timerfd.h>
#include <time.h>
#include <unistd.h>

enum { PERIOD_NS = 1000000 };

static volatile sig_atomic_t ending;

static void end(int signal) { ending = signal; }

static int64_t now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1000000000LL + time.tv_nsec;
}

int main(void) {
  signal(SIGTERM, end);
  setvbuf(stdout, NULL, _IOLBF, 0);
  int timer = timerfd_create(CLOCK_MONOTONIC, 0);
  int64_t first = now(), total = 0, largest = 0;
  struct itimerspec setting = {{0, PERIOD_NS}, {first / 1000000000, first % 1000000000}};
  timerfd_settime(timer, TFD_TIMER_ABSTIME, &setting, NULL);
  puts("ticking");
  while (!ending) {
    int64_t before = now(), expirations;
    assert(read(timer, &expirations, sizeof expirations) == sizeof expirations);
    total += expirations;
    assert(total >= (before - first) / PERIOD_NS + 1 && total <= (now() - first) / PERIOD_NS + 1);
    if (expirations > largest) largest = expirations;
  }
  printf("%lld\n", (long long)largest);
}
