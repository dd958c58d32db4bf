/* How late a 2 ms timerfd wakes its reader. */
#include <stdint.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "measure.h"

#define SAMPLES 500
#define DELAY 2000000

int main(void) {
  static double lateness[SAMPLES];
  int timer = timerfd_create(CLOCK_MONOTONIC, 0);
  for (int sample = 0; sample < SAMPLES; sample++) {
    uint64_t expirations;
    double start = now();
    CHECK(timerfd_settime(timer, 0, &(struct itimerspec){.it_value.tv_nsec = DELAY}, NULL) == 0);
    CHECK(read(timer, &expirations, 8) == 8);
    lateness[sample] = now() - start - DELAY;
  }
  qsort(lateness, SAMPLES, sizeof *lateness, by_value);
  printf("least_lateness %.0f\np99_lateness %.0f\n", lateness[0], lateness[SAMPLES * 99 / 100]);
}
