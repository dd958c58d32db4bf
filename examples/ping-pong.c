/* Two processes wake each other as fast as they can, through a pair
 * of eventfds, until a signal ends them. */
#include <stdio.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/timerfd.h>
#include <unistd.h>

static void watch(int epoll, int fd) {
  struct epoll_event event = {.events = EPOLLIN, .data.fd = fd};
  epoll_ctl(epoll, EPOLL_CTL_ADD, fd, &event);
}

int main(void) {
  int ping = eventfd(1, 0), pong = eventfd(0, 0);
  eventfd_t count;
  if (fork() == 0) {
    for (;;) {
      eventfd_read(ping, &count);
      eventfd_write(pong, 1);
    }
  }

  int second = timerfd_create(CLOCK_MONOTONIC, 0);
  timerfd_settime(second, 0, &(struct itimerspec){{1, 0}, {1, 0}}, NULL);
  int epoll = epoll_create1(0);
  watch(epoll, pong);
  watch(epoll, second);
  puts("Ctrl-C ends both.");

  for (long trips = 0;;) {
    struct epoll_event event;
    if (epoll_wait(epoll, &event, 1, -1) < 0) continue;
    read(event.data.fd, &count, sizeof count);
    if (event.data.fd == pong) {
      trips++;
      eventfd_write(ping, 1);
    } else {
      printf("%ld round trips a second\n", trips / (long)count);
      trips = 0;
    }
  }
}
