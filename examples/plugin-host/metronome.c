/* A plugin for host.mjs, in C. */
#include <stdint.h>
#include <stdio.h>
#include <sys/epoll.h>
#include <sys/timerfd.h>
#include <unistd.h>

#define HOST 3
#define PERIOD_US 20000

static int64_t now_us(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec * 1000000LL + now.tv_nsec / 1000;
}

int main(void) {
  char message[32];
  read(HOST, message, sizeof message);

  int timer = timerfd_create(CLOCK_MONOTONIC, 0);
  int epoll = epoll_create1(0);
  epoll_ctl(epoll, EPOLL_CTL_ADD, timer, &(struct epoll_event){.events = EPOLLIN, .data.fd = timer});
  epoll_ctl(epoll, EPOLL_CTL_ADD, HOST, &(struct epoll_event){.events = EPOLLIN, .data.fd = HOST});
  struct timespec period = {.tv_nsec = PERIOD_US * 1000};
  int64_t due = now_us() + PERIOD_US;
  timerfd_settime(timer, 0, &(struct itimerspec){period, period}, NULL);

  for (struct epoll_event event; epoll_wait(epoll, &event, 1, -1) == 1;) {
    if (event.data.fd == HOST) return 0;
    uint64_t expiries;
    read(timer, &expiries, sizeof expiries);
    write(HOST, message, sprintf(message, "%lld", (long long)(now_us() - due)));
    due += expiries * PERIOD_US;
  }
  return 1;
}
