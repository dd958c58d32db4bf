/* A static-file HTTP/1.1 server on one thread: edge-triggered epoll, sendfile, a timerfd for idle connections
 * and a signalfd for shutdown. The same source builds for Linux and for wakefd.
 *
 *   http-server [-a ADDRESS] [-p PORT] [-t IDLE_SECONDS] [FOLDER]
 *
 *   wakefd run --publish 8080:8080 --dir .::/www examples/http-server.c /www
 *   cc examples/http-server.c -o http-server && ./http-server .
 */
#define _GNU_SOURCE
#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <signal.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/resource.h>
#include <sys/sendfile.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/timerfd.h>
#include <unistd.h>

#define REQUEST_MAX 4096
#define CACHE_SLOTS 64
#define START_MAX 4096

/* An open file, shared by the cache and by the responses that are sending it. */
struct file {
  int fd;
  int users;
  off_t size;
  const char *type;
  /* Its first bytes leave with the response's head, so a small file takes one call. sendfile sends the rest. */
  size_t start_size;
  char start[START_MAX];
  char path[];
};

struct connection {
  /* A ring in order of last activity, so the idlest is always first. */
  struct connection *previous, *next;
  uint64_t active_tick;
  int fd;
  /* False once a read has emptied the socket, until the next edge. */
  bool readable;
  bool peer_done, close_after;

  /* The response under way: what is left of `head`, then of `file`. */
  size_t head_sent, head_size;
  struct file *file;
  off_t offset;
  char head[256];

  size_t request_size;
  char request[REQUEST_MAX];
};

static struct connection connections = {.previous = &connections, .next = &connections};
static struct file *cache[CACHE_SLOTS];
static int epoll, listener, ticker, signals, folder;
static uint64_t tick;

static int must(int result, const char *what) {
  if (result >= 0) return result;
  fprintf(stderr, "http-server: %s: %s\n", what, strerror(errno));
  exit(1);
}

/* Files */

static const char *type_of(const char *path) {
  static const char *const types[][2] = {
      {".html", "text/html"},        {".css", "text/css"},  {".js", "text/javascript"}, {".json", "application/json"},
      {".wasm", "application/wasm"}, {".png", "image/png"}, {".svg", "image/svg+xml"},  {".txt", "text/plain"},
  };
  const char *extension = strrchr(path, '.');
  for (size_t i = 0; extension && i < sizeof types / sizeof *types; i++)
    if (strcmp(extension, types[i][0]) == 0) return types[i][1];
  return "application/octet-stream";
}

static void drop_file(struct file **holder) {
  struct file *file = *holder;
  *holder = NULL;
  if (!file || --file->users > 0) return;
  close(file->fd);
  free(file);
}

/* Files stay open until the next tick, so a change on disk shows within a second. */
static struct file *take_file(const char *path) {
  unsigned hash = 0;
  for (const char *c = path; *c; c++) hash = hash * 31 + *c;
  struct file **slot = &cache[hash % CACHE_SLOTS];
  if (!*slot || strcmp((*slot)->path, path) != 0) {
    struct stat status;
    int fd = openat(folder, path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (fd < 0) return NULL;
    errno = ENOENT;
    bool regular = fstat(fd, &status) == 0 && S_ISREG(status.st_mode);
    struct file *file = regular ? malloc(sizeof *file + strlen(path) + 1) : NULL;
    if (!file) {
      close(fd);
      return NULL;
    }
    *file = (struct file){.fd = fd, .users = 1, .size = status.st_size, .type = type_of(path)};
    ssize_t count = read(fd, file->start, file->size < START_MAX ? file->size : START_MAX);
    if (count > 0) file->start_size = count;
    strcpy(file->path, path);
    drop_file(slot);
    *slot = file;
  }
  (*slot)->users++;
  return *slot;
}

/* HTTP */

/* Decodes a request's target into a path below the folder. Fails for one that could climb out. */
static bool decode_target(const char *target, char *path) {
  char *end = path;
  if (*target++ != '/') return false;
  for (; *target && *target != '?'; end++) {
    *end = *target++;
    if (*end != '%') continue;
    if (!isxdigit((unsigned char)target[0]) || !isxdigit((unsigned char)target[1])) return false;
    if (!(*end = strtol((char[]){target[0], target[1], 0}, NULL, 16))) return false;
    target += 2;
  }
  strcpy(end, end == path || end[-1] == '/' ? "index.html" : "");
  return *path != '/' && strncmp(path, "../", 3) != 0 && !strstr(path, "/../");
}

static void start_response(struct connection *c, const char *status, const char *type, off_t size) {
  char digits[24] = {0}, *first = digits + sizeof digits - 1;
  do *--first = '0' + size % 10;
  while (size /= 10);
  char *end = stpcpy(stpcpy(c->head, "HTTP/1.1 "), status);
  end = stpcpy(stpcpy(end, "\r\nContent-Type: "), type);
  end = stpcpy(stpcpy(end, "\r\nContent-Length: "), first);
  end = stpcpy(end, c->close_after ? "\r\nConnection: close\r\n\r\n" : "\r\n\r\n");
  c->head_size = end - c->head;
  c->head_sent = 0;
  c->offset = 0;
}

static void refuse(struct connection *c, const char *status) {
  c->close_after = true;
  start_response(c, status, "text/plain", 0);
}

/* `request` is the text of one request, up to its blank line. */
static void answer(struct connection *c, char *request) {
  char path[REQUEST_MAX + sizeof "index.html"];
  char *method = strsep(&request, " "), *target = strsep(&request, " ");
  if (!request || strncmp(request, "HTTP/1.", 7) != 0) return refuse(c, "400 Bad Request");
  bool head_only = strcmp(method, "HEAD") == 0;
  if (!head_only && strcmp(method, "GET") != 0) return refuse(c, "501 Not Implemented");
  if (!decode_target(target, path)) return refuse(c, "400 Bad Request");

  c->close_after = request[7] == '0';
  for (char *line = request; (line = strchr(line, '\n'));)
    if (strncasecmp(++line, "Connection: close", 17) == 0) c->close_after = true;

  c->file = take_file(path);
  if (!c->file) {
    bool exhausted = errno == EMFILE || errno == ENFILE || errno == ENOMEM;
    return start_response(c, exhausted ? "503 Service Unavailable" : "404 Not Found", "text/plain", 0);
  }
  start_response(c, "200 OK", c->file->type, c->file->size);
  if (head_only) drop_file(&c->file);
}

/* Starts the response to the first request in the buffer, if it is all there. */
static bool answer_next(struct connection *c) {
  char *end = memmem(c->request, c->request_size, "\r\n\r\n", 4);
  if (!end) {
    if (c->request_size < REQUEST_MAX) return false;
    refuse(c, "431 Request Header Fields Too Large");
    return true;
  }
  *end = '\0';
  answer(c, c->request);
  c->request_size -= end + 4 - c->request;
  memmove(c->request, end + 4, c->request_size);
  return true;
}

/* Connections */

static ssize_t send_head(struct connection *c) {
  struct file *file = c->file;
  ssize_t head_left = c->head_size - c->head_sent;
  struct iovec parts[2] = {{c->head + c->head_sent, head_left}};
  if (file) parts[1] = (struct iovec){file->start, file->start_size};
  int flags = file && file->size > START_MAX ? MSG_MORE : 0;
  ssize_t sent = sendmsg(c->fd, &(struct msghdr){.msg_iov = parts, .msg_iovlen = 2}, flags);
  if (sent > 0) c->head_sent += sent < head_left ? sent : head_left;
  if (sent > head_left) c->offset = sent - head_left;
  return sent;
}

/* Works until the socket would block, since an edge is reported only once. False when the connection is over. */
static bool serve(struct connection *c) {
  for (;;) {
    ssize_t moved;
    if (c->file && c->offset == c->file->size) drop_file(&c->file);
    if (c->head_sent < c->head_size) {
      moved = send_head(c);
    } else if (c->file) {
      off_t left = c->file->size - c->offset;
      moved = sendfile(c->fd, c->file->fd, &c->offset, left < 1 << 30 ? left : 1 << 30);
    } else if (c->close_after) {
      return false;
    } else if (answer_next(c)) {
      continue;
    } else if (c->readable) {
      ssize_t room = REQUEST_MAX - c->request_size;
      moved = read(c->fd, c->request + c->request_size, room);
      if (moved > 0) c->request_size += moved;
      c->readable = moved == room || c->peer_done;
    } else {
      return true;
    }
    if (moved <= 0) return moved < 0 && errno == EAGAIN;
  }
}

static void unlink_connection(struct connection *c) {
  c->previous->next = c->next;
  c->next->previous = c->previous;
}

static void mark_active(struct connection *c) {
  unlink_connection(c);
  c->active_tick = tick;
  c->next = &connections;
  c->previous = connections.previous;
  c->previous->next = connections.previous = c;
}

static void close_connection(struct connection *c) {
  unlink_connection(c);
  drop_file(&c->file);
  close(c->fd);
  free(c);
}

static int watch(int fd, uint32_t events, void *tag) {
  return epoll_ctl(epoll, EPOLL_CTL_ADD, fd, &(struct epoll_event){events | EPOLLET, {.ptr = tag}});
}

static void accept_all(void) {
  int fd;
  while ((fd = accept4(listener, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC)) >= 0) {
    struct connection *c = calloc(1, sizeof *c);
    if (!c || watch(fd, EPOLLIN | EPOLLOUT | EPOLLRDHUP, c) < 0) {
      free(c);
      close(fd);
      continue;
    }
    c->fd = fd;
    c->previous = c->next = c;
    mark_active(c);
  }
}

static void on_connection_event(struct connection *c, uint32_t events) {
  if (events & (EPOLLRDHUP | EPOLLHUP | EPOLLERR)) c->peer_done = true;
  if (c->peer_done || (events & EPOLLIN)) c->readable = true;
  if (serve(c)) mark_active(c);
  else close_connection(c);
}

static void on_tick(unsigned idle_seconds) {
  uint64_t elapsed;
  if (read(ticker, &elapsed, sizeof elapsed) == sizeof elapsed) tick += elapsed;
  while (connections.next != &connections && tick - connections.next->active_tick > idle_seconds)
    close_connection(connections.next);
  for (int i = 0; i < CACHE_SLOTS; i++) drop_file(&cache[i]);
  /* Connections that found no free descriptor give no second edge. */
  accept_all();
}

/* Start-up and the event loop */

static void open_listener(const char *host, const char *port) {
  struct addrinfo hints = {.ai_socktype = SOCK_STREAM}, *address;
  int error = getaddrinfo(host, port, &hints, &address);
  if (error) {
    fprintf(stderr, "http-server: %s port %s: %s\n", host, port, gai_strerror(error));
    exit(1);
  }
  listener = must(socket(address->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0), "socket");
  setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int));
  setsockopt(listener, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
  must(bind(listener, address->ai_addr, address->ai_addrlen), "bind");
  must(listen(listener, SOMAXCONN), "listen");

  char chosen[NI_MAXSERV];
  must(getsockname(listener, address->ai_addr, &address->ai_addrlen), "getsockname");
  getnameinfo(address->ai_addr, address->ai_addrlen, NULL, 0, chosen, sizeof chosen, NI_NUMERICSERV);
  printf("listening on %s port %s\n", host, chosen);
  fflush(stdout);
  freeaddrinfo(address);
}

/* Returns the signal that ended it. */
static int run(unsigned idle_seconds) {
  for (;;) {
    struct epoll_event events[256];
    struct signalfd_siginfo received;
    bool ticked = false;
    int count = epoll_wait(epoll, events, 256, -1);
    if (count < 0 && errno != EINTR) must(count, "epoll_wait");
    for (int i = 0; i < count; i++) {
      void *tag = events[i].data.ptr;
      if (tag == &listener) accept_all();
      else if (tag == &ticker) ticked = true;
      else if (tag != &signals) on_connection_event(tag, events[i].events);
      else if (read(signals, &received, sizeof received) > 0) return received.ssi_signo;
    }
    /* Last, because it frees connections that `events` may name. */
    if (ticked) on_tick(idle_seconds);
  }
}

int main(int argc, char **argv) {
  const char *host = "127.0.0.1", *port = "8080";
  int idle_seconds = 30;
  for (int option; (option = getopt(argc, argv, "a:p:t:")) != -1;) {
    if (option == 'a') host = optarg;
    else if (option == 'p') port = optarg;
    else if (option != 't' || (idle_seconds = atoi(optarg)) <= 0) {
      fputs("usage: http-server [-a ADDRESS] [-p PORT] [-t IDLE_SECONDS] [FOLDER]\n", stderr);
      return 2;
    }
  }
  const char *root = optind < argc ? argv[optind] : ".";
  folder = must(open(root, O_RDONLY | O_DIRECTORY | O_CLOEXEC), root);

  struct rlimit descriptors;
  must(getrlimit(RLIMIT_NOFILE, &descriptors), "getrlimit");
  descriptors.rlim_cur = descriptors.rlim_max;
  setrlimit(RLIMIT_NOFILE, &descriptors);

  sigset_t stop;
  sigemptyset(&stop);
  sigaddset(&stop, SIGINT);
  sigaddset(&stop, SIGTERM);
  sigprocmask(SIG_BLOCK, &stop, NULL);
  signal(SIGPIPE, SIG_IGN);
  signals = must(signalfd(-1, &stop, SFD_NONBLOCK | SFD_CLOEXEC), "signalfd");
  ticker = must(timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK | TFD_CLOEXEC), "timerfd_create");
  must(timerfd_settime(ticker, 0, &(struct itimerspec){{1, 0}, {1, 0}}, NULL), "timerfd_settime");
  open_listener(host, port);

  epoll = must(epoll_create1(EPOLL_CLOEXEC), "epoll_create1");
  must(watch(listener, EPOLLIN, &listener), "epoll_ctl");
  must(watch(ticker, EPOLLIN, &ticker), "epoll_ctl");
  must(watch(signals, EPOLLIN, &signals), "epoll_ctl");

  int ended_by = run(idle_seconds);
  while (connections.next != &connections) close_connection(connections.next);
  printf("stopped by %s\n", ended_by == SIGINT ? "SIGINT" : "SIGTERM");
  return 0;
}
