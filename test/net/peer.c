/* The guest's end of a connection.
 *
 *   peer listen|connect HOST PORT ACTION      HOST may be @NAME, an abstract AF_UNIX name
 *
 * A listener prints "ready" and serves one connection. Both print how the action ended. */
#include <errno.h>
#include <netdb.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

static char buffer[251 * 256];

static long must(long result, const char *call) {
  if (result >= 0) return result;
  printf("%s: %s\n", call, strerror(errno));
  exit(1);
}

static int open_connection(int listens, const char *host, const char *port) {
  struct sockaddr_un name = {AF_UNIX};
  struct addrinfo local = {.ai_family = AF_UNIX, .ai_addr = (void *)&name, .ai_addrlen = 2 + strlen(host)};
  struct addrinfo *address = &local;
  if (*host == '@') strcpy(name.sun_path + 1, host + 1);
  else if (getaddrinfo(host, port, NULL, &address)) exit(2);
  int fd = must(socket(address->ai_family, SOCK_STREAM, 0), "socket");
  if (!listens) return must(connect(fd, address->ai_addr, address->ai_addrlen), "connect"), fd;
  must(bind(fd, address->ai_addr, address->ai_addrlen), "bind");
  must(listen(fd, 1), "listen");
  puts("ready");
  return must(accept(fd, NULL, NULL), "accept");
}

int main(int argc, char **argv) {
  if (argc < 5) return 2;
  setvbuf(stdout, NULL, _IOLBF, 0);
  signal(SIGPIPE, SIG_IGN);
  const char *action = argv[4];
  int fd = open_connection(strcmp(argv[1], "listen") == 0, argv[2], argv[3]);
  long total = 0, count;

  if (strcmp(action, "echo") == 0) {
    /* Its last word comes after the peer's FIN. */
    for (; (count = must(read(fd, buffer, sizeof buffer), "read")); total += count) must(write(fd, buffer, count), "write");
    must(write(fd, "bye", 3), "write");
  } else if (strncmp(action, "flood", 5) == 0) {
    /* Sends bytes that count modulo 251 until it has been held up for a while. */
    for (size_t i = 0; i < sizeof buffer; i++) buffer[i] = i % 251;
    setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &(struct timeval){0, 200000}, sizeof(struct timeval));
    while (total < 1 << 28 && (count = write(fd, buffer + total % 251, sizeof buffer - 251)) > 0) total += count;
    if (count < 0 && errno != EAGAIN) must(count, "write");
  } else if (strcmp(action, "reset") == 0) {
    must(read(fd, buffer, 1), "read");
    setsockopt(fd, SOL_SOCKET, SO_LINGER, &(struct linger){1, 0}, sizeof(struct linger));
  } else if (strcmp(action, "wait") == 0) {
    /* Reads nothing until stdin ends. */
    getchar();
    while ((count = must(read(fd, buffer, sizeof buffer), "read"))) total += count;
  }
  close(fd);
  printf("%s: %ld\n", action, total);
  if (strstr(action, "-and-stay")) getchar();
  return 0;
}
