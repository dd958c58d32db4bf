/* A program for the examples beside it: it waits for a timerfd with epoll, as often as its argument says. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <sys/timerfd.h>
#include <unistd.h>

int main(int argc, char **argv) {
  int timer = timerfd_create(CLOCK_MONOTONIC, 0);
  int epoll = epoll_create1(0);
  struct epoll_event event = {.events = EPOLLIN};
  epoll_ctl(epoll, EPOLL_CTL_ADD, timer, &event);

  for (int tick = 1; tick <= (argc > 1 ? atoi(argv[1]) : 3); tick++) {
    uint64_t expiries;
    timerfd_settime(timer, 0, &(struct itimerspec){.it_value.tv_nsec = 20000000}, NULL);
    if (epoll_wait(epoll, &event, 1, -1) != 1 || read(timer, &expiries, sizeof expiries) < 0) return 1;
    printf("tick %d\n", tick);
  }
}
