/* Makes calls whose traces are the same here and on Linux. They stand between two calls of close(-1). */
#define _GNU_SOURCE
#include <arpa/inet.h>
#include <fcntl.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/ioctl.h>
#include <sys/resource.h>
#include <sys/select.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <sys/timerfd.h>
#include <sys/uio.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

static char buffer[128];
static void *volatile wild = (void *)0xfffffff0;

static void close_all(void) {
  close_range(3, ~0U, 0);
}

static void descriptors(void) {
  int ends[2], count;
  pipe2(ends, O_CLOEXEC | O_NONBLOCK);
  read(3, buffer, 10);
  write(4, "tab\t\"quote\"\\ \033[0m\0001\377\n", 21);
  write(4, "a string that is longer than is shown", 37);
  write(4, wild, 1);
  ioctl(3, FIONREAD, &count);
  ioctl(3, FIONBIO, &(int){1});
  readv(3, (struct iovec[]){{buffer, 3}, {buffer + 3, 100}}, 2);
  writev(4, (struct iovec[]){{"one", 3}, {"two", 3}}, 2);
  fcntl(3, F_GETFD);
  fcntl(3, F_SETFD, 0);
  fcntl(4, F_GETFL);
  fcntl(4, F_SETFL, O_APPEND | O_NONBLOCK);
  fcntl(3, F_DUPFD_CLOEXEC, 10);
  dup3(3, 11, O_CLOEXEC);
  lseek(3, -5, SEEK_END);
  close_range(10, 11, CLOSE_RANGE_CLOEXEC);
  close_all();
}

static void readiness(void) {
  struct epoll_event events[4];
  epoll_create1(EPOLL_CLOEXEC);
  eventfd(1, EFD_SEMAPHORE | EFD_NONBLOCK);
  epoll_ctl(3, EPOLL_CTL_ADD, 4, &(struct epoll_event){EPOLLIN | EPOLLRDHUP | EPOLLET, {.u64 = 1ULL << 32 | 5}});
  epoll_ctl(3, EPOLL_CTL_ADD, 4, &(struct epoll_event){EPOLLONESHOT});
  epoll_wait(3, events, 4, -1);
  epoll_wait(3, events, 4, 1);
  epoll_ctl(3, EPOLL_CTL_DEL, 4, events);
  poll((struct pollfd[]){{4, POLLIN | POLLOUT}, {-1}, {9, POLLIN}}, 3, -1);
  poll(&(struct pollfd){3, POLLIN}, 1, 0);
  ppoll(&(struct pollfd){4, POLLIN}, 1, NULL, NULL);
  fd_set set;
  FD_ZERO(&set);
  FD_SET(3, &set);
  FD_SET(4, &set);
  pselect(5, &set, NULL, NULL, NULL, NULL);
  close_all();
}

static void timers(void) {
  timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK | TFD_CLOEXEC);
  timerfd_settime(3, TFD_TIMER_ABSTIME, &(struct itimerspec){{2, 500}, {2000000000, 0}}, &(struct itimerspec){0});
  clock_nanosleep(CLOCK_MONOTONIC, 0, &(struct timespec){0, 1000}, NULL);
  setitimer(ITIMER_VIRTUAL, &(struct itimerval){{0, 0}, {100, 5}}, &(struct itimerval){0});
  timer_t timer;
  timer_create(CLOCK_REALTIME, &(struct sigevent){.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGUSR2}, &timer);
  timer_gettime(timer, &(struct itimerspec){0});
  timer_delete(timer);
  close_all();
}

static void handle(int signal) {
  (void)signal;
}

static void signals(void) {
  sigset_t set, none;
  sigemptyset(&none);
  sigemptyset(&set);
  sigaddset(&set, SIGUSR1);
  sigaddset(&set, SIGCHLD);
  sigaddset(&set, SIGRTMIN + 1);
  sigaction(SIGUSR1, &(struct sigaction){.sa_handler = handle, .sa_mask = set, .sa_flags = SA_RESTART},
            &(struct sigaction){0});
  sigprocmask(SIG_SETMASK, &set, NULL);
  signalfd(-1, &set, SFD_CLOEXEC);
  pid_t self = getpid();
  kill(self, SIGUSR1);
  sigpending(&(sigset_t){0});
  sigtimedwait(&set, &(siginfo_t){0}, &(struct timespec){1, 0});
  kill(self, SIGUSR1);
  sigsuspend(&none);
  close_all();
}

static void sockets(void) {
  int ends[2], value;
  socketpair(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0, ends);
  send(3, "ping", 4, MSG_DONTWAIT | MSG_NOSIGNAL);
  recv(4, buffer, 2, MSG_PEEK | MSG_TRUNC);
  recvmsg(4, &(struct msghdr){.msg_iov = &(struct iovec){buffer, 3}, .msg_iovlen = 1}, 0);
  struct mmsghdr message = {{.msg_iov = &(struct iovec){"many", 4}, .msg_iovlen = 1}};
  sendmmsg(3, &message, 1, 0);
  message.msg_hdr.msg_iov = &(struct iovec){buffer, 16};
  recvmmsg(4, &message, 1, MSG_DONTWAIT, NULL);
  connect(3, (void *)&(struct sockaddr_un){AF_UNIX, "missing"}, sizeof(struct sockaddr_un));
  shutdown(3, SHUT_WR);
  socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK, IPPROTO_TCP);
  setsockopt(5, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int));
  setsockopt(5, SOL_SOCKET, SO_LINGER, &(struct linger){1, 5}, sizeof(struct linger));
  getsockopt(5, IPPROTO_TCP, TCP_NODELAY, &value, &(socklen_t){sizeof value});
  getsockopt(5, SOL_SOCKET, SO_TYPE, &value, &(socklen_t){sizeof value});
  getsockname(5, (void *)buffer, &(socklen_t){sizeof buffer});
  bind(5, (void *)&(struct sockaddr_in){AF_INET, 0, {htonl(INADDR_LOOPBACK)}}, sizeof(struct sockaddr_in));
  listen(5, 16);
  accept4(5, (void *)buffer, &(socklen_t){sizeof buffer}, SOCK_CLOEXEC);
  bind(3, (void *)&(struct sockaddr_in6){AF_INET6, htons(80), 0, IN6ADDR_LOOPBACK_INIT}, sizeof(struct sockaddr_in6));
  close_all();
}

static void files(void) {
  mkdirat(AT_FDCWD, "folder", 0700);
  openat(AT_FDCWD, "folder", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  openat(3, "file", O_RDWR | O_CREAT | O_EXCL, 0600);
  pwrite(4, "data", 4, 10);
  fstatat(3, "file", &(struct stat){0}, AT_SYMLINK_NOFOLLOW);
  utimensat(3, "file", (struct timespec[]){{0, UTIME_OMIT}, {0, UTIME_NOW}}, 0);
  symlinkat("file", 3, "link");
  readlinkat(3, "link", buffer, sizeof buffer);
  renameat2(3, "link", 3, "file", RENAME_NOREPLACE);
  unlinkat(AT_FDCWD, "folder", AT_REMOVEDIR);
  close_all();
}

static void processes(void) {
  setrlimit(RLIMIT_NOFILE, &(struct rlimit){100, 1024});
  waitpid(-1, &(int){0}, WNOHANG | WUNTRACED);
  waitid(P_ALL, 0, &(siginfo_t){0}, WEXITED | WNOWAIT);
  execve("missing", (char *[]){"missing", "-v", NULL}, (char *[]){"A=1", NULL});
}

int main(void) {
  close_all();
  close(-1);
  descriptors();
  readiness();
  timers();
  signals();
  sockets();
  files();
  processes();
  close(-1);
}
