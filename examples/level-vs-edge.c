/* The same bytes go into two pipes, and each event is answered with
 * a read of only four. Level trigger reports until its pipe is
 * empty. Edge trigger reports once an arrival, and strands the rest. */
#include <stdio.h>
#include <sys/epoll.h>
#include <sys/ioctl.h>
#include <unistd.h>

static int level[2], edge[2];

static void watch(int epoll, int fd, unsigned events) {
  struct epoll_event event = {.events = events, .data.fd = fd};
  epoll_ctl(epoll, EPOLL_CTL_ADD, fd, &event);
}

static void feed(const char *bytes, size_t size) {
  write(level[1], bytes, size);
  write(edge[1], bytes, size);
}

static void nibble(int fd) {
  char bytes[4];
  int size = read(fd, bytes, sizeof bytes), left;
  ioctl(fd, FIONREAD, &left);
  printf("%-5s read \"%.*s\", %d left\n",
         fd == edge[0] ? "edge" : "level", size, bytes, left);
  usleep(300 * 1000);
}

int main(void) {
  pipe(level);
  pipe(edge);
  int epoll = epoll_create1(0);
  watch(epoll, level[0], EPOLLIN);
  watch(epoll, edge[0], EPOLLIN | EPOLLET);
  watch(epoll, STDIN_FILENO, EPOLLIN);

  puts("Type a line to feed both pipes. Ctrl-D ends.");
  feed("abcdefghijkl", 12);

  for (;;) {
    struct epoll_event event;
    epoll_wait(epoll, &event, 1, -1);
    if (event.data.fd != STDIN_FILENO) {
      nibble(event.data.fd);
      continue;
    }
    char line[256];
    ssize_t size = read(STDIN_FILENO, line, sizeof line);
    if (size <= 0) return 0;
    feed(line, size - (line[size - 1] == '\n'));
  }
}
