/* Waits on descriptor 3 with epoll, and sends back each read in capitals. */
#include <ctype.h>
#include <sys/epoll.h>
#include <unistd.h>

int main(void) {
  int set = epoll_create1(0);
  struct epoll_event event = {.events = EPOLLIN};
  if (epoll_ctl(set, EPOLL_CTL_ADD, 3, &event) != 0) return 1;
  while (epoll_wait(set, &event, 1, -1) == 1) {
    char text[4096];
    ssize_t count = read(3, text, sizeof text);
    if (count <= 0) return count < 0;
    for (ssize_t at = 0; at < count; at++) text[at] = toupper(text[at]);
    if (write(3, text, count) != count) return 2;
  }
  return 3;
}
