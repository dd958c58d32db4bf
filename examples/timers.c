/* Three timerfds in one epoll set. The program takes an hour, or a
 * moment in virtual time, where the clock jumps to the next deadline. */
#include <inttypes.h>
#include <stdio.h>
#include <sys/epoll.h>
#include <sys/timerfd.h>
#include <unistd.h>

static struct timespec from_ms(long ms) {
  return (struct timespec){ms / 1000, ms % 1000 * 1000000};
}

static void arm(int timer, long first_ms, long period_ms) {
  struct itimerspec setting = {
      .it_value = from_ms(first_ms), .it_interval = from_ms(period_ms)};
  timerfd_settime(timer, 0, &setting, NULL);
}

static int add_timer(int epoll, long first_ms, long period_ms) {
  int timer = timerfd_create(CLOCK_MONOTONIC, 0);
  struct epoll_event event = {.events = EPOLLIN, .data.fd = timer};
  epoll_ctl(epoll, EPOLL_CTL_ADD, timer, &event);
  arm(timer, first_ms, period_ms);
  return timer;
}

int main(void) {
  long backoff_ms = 300;
  int epoll = epoll_create1(0);
  int ticker = add_timer(epoll, 250, 250);
  int retry = add_timer(epoll, backoff_ms, 0);
  int deadline = add_timer(epoll, 3600 * 1000, 0);

  uint64_t ticks = 0;
  for (;;) {
    struct epoll_event event;
    epoll_wait(epoll, &event, 1, -1);
    /* More than 1 if periods went by with nobody reading. */
    uint64_t expirations;
    read(event.data.fd, &expirations, sizeof expirations);

    if (event.data.fd == deadline) break;
    if (event.data.fd == ticker) ticks += expirations;
    if (event.data.fd == retry) {
      backoff_ms *= 2;
      printf("tick %5" PRIu64 ": next retry in %.1f s\n",
             ticks, backoff_ms / 1e3);
      arm(retry, backoff_ms, 0);
    }
  }
  printf("an hour has passed, in %" PRIu64 " ticks\n", ticks);
}
