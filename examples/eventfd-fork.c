/* Three children report to their parent through one eventfd.
 * Writes add up, so one read can collect the work of several. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/wait.h>
#include <unistd.h>

enum { CHILDREN = 3, JOBS_EACH = 6 };

static void work(int counter, int job_ms) {
  for (int job = 0; job < JOBS_EACH; job++) {
    usleep(job_ms * 1000);
    eventfd_write(counter, 1);
  }
  exit(0);
}

int main(void) {
  int counter = eventfd(0, 0);
  for (int i = 0; i < CHILDREN; i++)
    if (fork() == 0) work(counter, 600 + 450 * i);

  int epoll = epoll_create1(0);
  struct epoll_event event = {.events = EPOLLIN};
  epoll_ctl(epoll, EPOLL_CTL_ADD, counter, &event);

  for (eventfd_t done = 0; done < CHILDREN * JOBS_EACH;) {
    epoll_wait(epoll, &event, 1, -1);
    /* Dawdle: the eventfd stays ready, and its count may grow. */
    usleep(400 * 1000);
    eventfd_t count;
    eventfd_read(counter, &count);
    done += count;
    printf("read %" PRIu64 ": %" PRIu64 " of %d jobs done\n",
           count, done, CHILDREN * JOBS_EACH);
  }

  while (wait(NULL) > 0) {}
  puts("all children have exited");
}
