/* The cost of calls that do not block, of switches, and of making tasks. */
#define _GNU_SOURCE
#include <pthread.h>
#include <signal.h>
#include <stdint.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/socket.h>
#include <sys/timerfd.h>
#include <sys/wait.h>
#include <unistd.h>

#include "measure.h"

#define LARGE 65536
#define STOP 2

static int counter, epoll, timer, ping, pong, ends[2];
static char source[LARGE], middle[LARGE], sink[LARGE];

static void post(int fd, uint64_t value) { CHECK(write(fd, &value, 8) == 8); }

static uint64_t take(int fd) {
  uint64_t value;
  CHECK(read(fd, &value, 8) == 8);
  return value;
}

static void eventfd_pair(int count) {
  while (count--) post(counter, 1), take(counter);
}

static void epoll_cycle(int count) {
  struct epoll_event event;
  while (count--) {
    post(counter, 1);
    CHECK(epoll_wait(epoll, &event, 1, -1) == 1);
    take(counter);
  }
}

static void pass(int count, int size) {
  while (count--) CHECK(write(ends[1], source, size) == size && read(ends[0], sink, size) == size);
}

static void pass_small(int count) { pass(count, 64); }
static void pass_large(int count) { pass(count, LARGE); }

static void two_copies(int count) {
  void *(*volatile copy)(void *, const void *, size_t) = memcpy;
  while (count--) copy(middle, source, LARGE), copy(sink, middle, LARGE);
}

static void round_trip(int count) {
  while (count--) post(ping, 1), take(pong);
}

static void *echo(void *unused) {
  while (take(ping) != STOP) post(pong, 1);
  return unused;
}

static void set_timer(int count) {
  while (count--) CHECK(timerfd_settime(timer, 0, &(struct itimerspec){.it_value = {100, count & 0xffff}}, NULL) == 0);
}

static void handler(int signal) { (void)signal; }

static void raise_signal(int count) {
  while (count--) raise(SIGUSR1);
}

static void *nothing(void *unused) { return unused; }

static void create_and_join(int count) {
  for (pthread_t thread; count--;) CHECK(!pthread_create(&thread, NULL, nothing, NULL) && !pthread_join(thread, NULL));
}

static void fork_and_wait(int count) {
  while (count--) {
    pid_t child = fork();
    if (child == 0) _exit(0);
    CHECK(waitpid(child, NULL, 0) == child);
  }
}

int main(void) {
  counter = eventfd(0, 0);
  measure("eventfd", eventfd_pair);
  epoll = epoll_create1(0);
  CHECK(epoll_ctl(epoll, EPOLL_CTL_ADD, counter, &(struct epoll_event){.events = EPOLLIN}) == 0);
  measure("epoll", epoll_cycle);

  CHECK(pipe(ends) == 0);
  measure("pipe", pass_small);
  measure("pipe_large", pass_large);
  measure("two_copies", two_copies);
  CHECK(socketpair(AF_UNIX, SOCK_STREAM, 0, ends) == 0);
  measure("socketpair", pass_small);

  timer = timerfd_create(CLOCK_MONOTONIC, 0);
  measure("timerfd_settime", set_timer);
  signal(SIGUSR1, handler);
  measure("raise", raise_signal);
  measure("fork", fork_and_wait);

  ping = eventfd(0, 0), pong = eventfd(0, 0);
  if (fork() == 0) echo(NULL), _exit(0);
  measure("process_switch", round_trip);
  post(ping, STOP);
  wait(NULL);

  pthread_t thread;
  CHECK(pthread_create(&thread, NULL, echo, NULL) == 0);
  measure("thread_switch", round_trip);
  post(ping, STOP);
  pthread_join(thread, NULL);
  measure("thread_create", create_and_join);
}
