/* Reads a 1 ms timerfd until 20 reads in a row take under 2 ms each on average. Timers that are clamped to 4 ms
 * never get there; on a loaded machine it only takes longer. */
#include <stdint.h>
#include <stdio.h>
#include <sys/timerfd.h>
#include <unistd.h>

enum { READS = 20, GIVE_UP_MS = 60000 };

int main(void) {
  int timer = timerfd_create(CLOCK_MONOTONIC, 0);
  timerfd_settime(timer, 0, &(struct itimerspec){{0, 1000000}, {0, 1000000}}, NULL);
  for (uint64_t total = 0; total < GIVE_UP_MS;) {
    uint64_t periods = 0, expirations;
    for (int i = 0; i < READS; i++) {
      read(timer, &expirations, sizeof expirations);
      periods += expirations;
    }
    /* The first few nested timers are not clamped. */
    if (total > 0 && periods < 2 * READS) return puts("kept up") < 0;
    total += periods;
  }
  return puts("fell behind") < 0;
}
