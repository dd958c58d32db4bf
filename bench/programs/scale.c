/* What one operation costs among `argv[1]` idle descriptors, timers and threads. */
#define _GNU_SOURCE
#include <pthread.h>
#include <stdint.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/resource.h>
#include <sys/timerfd.h>
#include <sys/wait.h>
#include <unistd.h>

#include "measure.h"

#define DESCRIPTORS_PER_THREAD 100

static int population, epoll, first;

static void wait_for_one(int count) {
  struct epoll_event event;
  while (count--) CHECK(epoll_wait(epoll, &event, 1, -1) == 1);
}

static void arm(int fd, unsigned seed) {
  struct itimerspec setting = {.it_value = {1000 + seed % 1000, seed * 7919 % 1000000000}};
  CHECK(timerfd_settime(fd, 0, &setting, NULL) == 0);
}

/* The same ten timers whatever the population, so that the processor's caches do not decide the result. */
static void rearm(int count) {
  while (count--) arm(first + count % 10, count);
}

/* A different one each time, which misses the caches. */
static void rearm_any(int count) {
  static unsigned seed;
  while (count--) seed = seed * 1664525 + 1013904223, arm(first + (seed >> 8) % population, count);
}

static void report_each(const char *name, double start, int count) { printf("%s %.2f\n", name, (now() - start) / count); }

static void close_all(const char *name) {
  double start = now();
  for (int index = 0; index < population; index++) CHECK(close(first + index) == 0);
  report_each(name, start, population);
}

static void *sleep_for_ever(void *unused) {
  pause();
  return unused;
}

static void exit_with_threads(int count) {
  int ready[2];
  CHECK(pipe(ready) == 0);
  fflush(stdout);
  if (fork() == 0) {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, 32768);
    pthread_t thread;
    for (int index = 0; index < count; index++) CHECK(pthread_create(&thread, &attributes, sleep_for_ever, NULL) == 0);
    usleep(100000);
    double start = now();
    _exit(write(ready[1], &start, sizeof start) < 0);
  }
  double start;
  CHECK(read(ready[0], &start, sizeof start) == sizeof start && wait(NULL) > 0);
  report_each("exit_per_thread", start, count);
}

int main(int count, char **arguments) {
  CHECK(count == 2);
  population = atoi(arguments[1]);
  struct rlimit limit = {population + 16, population + 16};
  CHECK(setrlimit(RLIMIT_NOFILE, &limit) == 0);
  epoll = epoll_create1(0);
  first = epoll + 1;
  for (int index = 0; index < population; index++) {
    CHECK(epoll_ctl(epoll, EPOLL_CTL_ADD, eventfd(index == 0, 0), &(struct epoll_event){.events = EPOLLIN}) == 0);
  }
  measure("epoll_wait", wait_for_one);

  double start = now();
  if (fork() == 0) _exit(0);
  wait(NULL);
  report_each("fork_per_descriptor", start, population);
  close_all("close_per_eventfd");

  for (int index = 0; index < population; index++) arm(timerfd_create(CLOCK_MONOTONIC, 0), index);
  measure("rearm", rearm);
  measure("rearm_any", rearm_any);
  close_all("close_per_timer");
  exit_with_threads(population / DESCRIPTORS_PER_THREAD + 1);
}
