/* Does what its first argument says. */
#include <errno.h>
#include <grp.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

extern char **environ;

static volatile sig_atomic_t caught;
static volatile int zero;
static pthread_barrier_t barrier;

static void note(int signal) { caught = signal; }

static void say(const char *line) {
  puts(line);
  fflush(stdout);
}

__attribute__((noinline)) int divide_by_zero(int value) { return value / zero; }

static void *meet(void *unused) {
  pthread_barrier_wait(&barrier);
  return unused;
}

static void echo(void) {
  char buffer[4096];
  struct pollfd input = {.fd = 0, .events = POLLIN};
  for (ssize_t count; poll(&input, 1, -1) == 1 && (count = read(0, buffer, sizeof buffer)) > 0;) write(1, buffer, count);
}

static void flood(void) {
  static char block[1 << 20];
  memset(block, 'x', sizeof block);
  write(1, block, sizeof block);
  fputs("written", stderr);
}

static void fork_many(int count) {
  int status, sum = 0;
  for (int index = 0; index < count; index++) {
    if (fork() == 0) _exit(index & 1);
    wait(&status);
    sum += WEXITSTATUS(status);
  }
  printf("%d\n", sum);
}

static void run_threads(int count) {
  pthread_t *threads = calloc(count, sizeof *threads);
  pthread_barrier_init(&barrier, NULL, count);
  for (int index = 0; index < count; index++) {
    if (pthread_create(&threads[index], NULL, meet, NULL)) exit(1);
  }
  for (int index = 0; index < count; index++) pthread_join(threads[index], NULL);
}

static void exhaust(const char *what) {
  int made = 0, epoll = epoll_create1(0);
  if (!strcmp(what, "processes")) {
    for (pid_t child; (child = fork()) >= 0; made++) {
      if (child == 0) _exit(0);
    }
  } else {
    for (int fd; (fd = eventfd(0, 0)) >= 0; made++) {
      if (!strcmp(what, "watches") && epoll_ctl(epoll, EPOLL_CTL_ADD, fd, &(struct epoll_event){0}) < 0) break;
    }
  }
  printf("%d %s\n", made, strerror(errno));
}

/* Passes data through each of many pipes or sockets, and leaves them open. */
static int drain_many(const char *kind) {
  static char block[60000];
  for (int index = 0, ends[2]; index < 100; index++) {
    if (!strcmp(kind, "pipes")) pipe(ends);
    else socketpair(AF_UNIX, strcmp(kind, "streams") ? SOCK_DGRAM : SOCK_STREAM, 0, ends);
    if (write(ends[1], block, sizeof block) != sizeof block || read(ends[0], block, sizeof block) < 0) return errno;
  }
  return 0;
}

static long long microseconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec * 1000000 + now.tv_nsec / 1000;
}

/* Prints how long 20 calls take that each have much to do. */
static void toil(const char *call) {
  static gid_t groups[1000];
  static char word[200000];
  timer_t timer;
  pthread_t thread;
  sigset_t all;
  memset(word, 'x', sizeof word - 1);
  sigfillset(&all);
  sigprocmask(SIG_BLOCK, &all, NULL);
  pthread_barrier_init(&barrier, NULL, 1000);
  for (int index = 0; index < 300; index++) {
    timer_create(CLOCK_REALTIME, NULL, &timer);
    timer_settime(timer, TIMER_ABSTIME, &(struct itimerspec){.it_value = {1LL << 32}}, NULL);
    pthread_create(&thread, NULL, meet, NULL);
  }
  sleep(1);
  long long start = microseconds();
  for (int index = 0; index < 20; index++) {
    if (!strcmp(call, "setgroups")) setgroups(1000, groups);
    if (!strcmp(call, "execve")) execl("/none", word, NULL);
    if (!strcmp(call, "kill")) kill(getpid(), SIGRTMIN);
    if (!strcmp(call, "clock_settime")) clock_settime(CLOCK_REALTIME, &(struct timespec){1 << 30});
  }
  printf("%lld\n", microseconds() - start);
}

static void *take_job(void *pipe) {
  char job;
  return (void *)read(*(int *)pipe, &job, 1);
}

/* Gives a pool of blocked readers one job each, one at a time. */
static void feed_pool(int count) {
  int ends[2];
  pthread_t workers[count];
  pipe(ends);
  for (int index = 0; index < count; index++) pthread_create(&workers[index], NULL, take_job, ends);
  for (int index = 0; index < count; index++) usleep(1000), write(ends[1], "x", 1);
  for (int index = 0; index < count; index++) pthread_join(workers[index], NULL);
}

int main(int count, char **arguments) {
  const char *job = count > 1 ? arguments[1] : "";
  if (!strcmp(job, "echo")) echo();
  if (!strcmp(job, "flood")) flood();
  if (!strcmp(job, "exit")) return atoi(arguments[2]);
  if (!strcmp(job, "crash")) return divide_by_zero(count);
  if (!strcmp(job, "fork")) fork_many(atoi(arguments[2]));
  if (!strcmp(job, "threads")) run_threads(atoi(arguments[2]));
  if (!strcmp(job, "exhaust")) exhaust(arguments[2]);
  if (!strcmp(job, "drain")) return drain_many(arguments[2]);
  if (!strcmp(job, "toil")) toil(arguments[2]);
  if (!strcmp(job, "pool")) feed_pool(atoi(arguments[2]));
  if (!strcmp(job, "alarm")) alarm(3600);
  if (!strcmp(job, "terminal")) printf("%d%d%d\n", isatty(0), isatty(1), isatty(2));
  if (!strcmp(job, "exec")) return execv(arguments[2], arguments + 2), printf("%s\n", strerror(errno)), 1;
  if (!strcmp(job, "show")) {
    for (int index = 0; index < count; index++) puts(arguments[index]);
    for (char **variable = environ; *variable; variable++) puts(*variable);
  }
  if (!strcmp(job, "spin")) {
    signal(SIGUSR2, note);
    signal(SIGINT, SIG_IGN);
    say("spinning");
    while (!caught) {}
    return caught;
  }
}
