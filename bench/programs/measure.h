/* Times a piece of work and prints `NAME NANOSECONDS`: the median, over rounds, of the time of one repetition. */
#pragma once

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define ROUNDS 11
#define ROUND_NANOSECONDS 10e6
/* Long enough for an engine to finish optimising. */
#define WARM_UP_NANOSECONDS 200e6

#define CHECK(condition) ((condition) ? (void)0 : (perror(#condition), exit(1)))

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1e9 + time.tv_nsec;
}

static int by_value(const void *a, const void *b) {
  double left = *(const double *)a, right = *(const double *)b;
  return (left > right) - (left < right);
}

/* Volatile, so that the work is not inlined: engines switch to optimised code only on a call. */
static double time_of(void (*volatile work)(int), int count) {
  double start = now();
  work(count);
  return now() - start;
}

static void measure(const char *name, void (*work)(int count)) {
  int count = 1;
  for (double start = now(); now() - start < WARM_UP_NANOSECONDS;) {
    if (time_of(work, count) < ROUND_NANOSECONDS) count *= 2;
  }
  double rounds[ROUNDS];
  for (int round = 0; round < ROUNDS; round++) rounds[round] = time_of(work, count) / count;
  qsort(rounds, ROUNDS, sizeof *rounds, by_value);
  printf("%s %.2f\n", name, rounds[ROUNDS / 2]);
  fflush(stdout);
}
