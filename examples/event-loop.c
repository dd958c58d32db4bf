/* One epoll loop over a timerfd, an eventfd and standard input.
 *
 * The timer ticks twice a second. Each line that you type is added to the eventfd by its length. The loop ends when
 * the input has, or after ten ticks in which nothing was typed.
 */
#include <err.h>
#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/timerfd.h>
#include <unistd.h>

#define IDLE_TICKS 10

static bool watch(int epoll, int fd) {
  struct epoll_event event = {.events = EPOLLIN, .data.fd = fd};
  return epoll_ctl(epoll, EPOLL_CTL_ADD, fd, &event) == 0;
}

static uint64_t read_count(int fd) {
  uint64_t count;
  if (read(fd, &count, sizeof count) != sizeof count) err(1, "read");
  return count;
}

int main(void) {
  int epoll = epoll_create1(0), timer = timerfd_create(CLOCK_MONOTONIC, 0), counter = eventfd(0, 0);
  struct timespec half_second = {.tv_nsec = 500000000};
  if (timerfd_settime(timer, 0, &(struct itimerspec){half_second, half_second}, NULL) < 0) err(1, "timerfd_settime");
  if (!watch(epoll, timer) || !watch(epoll, counter) || !watch(epoll, STDIN_FILENO)) err(1, "epoll_ctl");
  setvbuf(stdout, NULL, _IOLBF, 0);
  puts("Type a line, or Ctrl-D to end.");

  uint64_t ticks = 0, last_tick = IDLE_TICKS;
  while (ticks < last_tick) {
    struct epoll_event event;
    if (epoll_wait(epoll, &event, 1, -1) < 0) err(1, "epoll_wait");
    if (event.data.fd == timer) {
      ticks += read_count(timer);
      printf("timerfd: tick %" PRIu64 "\n", ticks);
    } else if (event.data.fd == counter) {
      printf("eventfd: %" PRIu64 "\n", read_count(counter));
    } else {
      char line[256];
      ssize_t length = read(STDIN_FILENO, line, sizeof line);
      if (length < 0) err(1, "read");
      printf("stdin:   %zd bytes\n", length);
      eventfd_write(counter, length);
      last_tick = ticks + (length ? IDLE_TICKS : 1);
      if (length == 0) epoll_ctl(epoll, EPOLL_CTL_DEL, STDIN_FILENO, NULL);
    }
  }
}
