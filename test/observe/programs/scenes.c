/* Small programs to watch, chosen by the first argument. They share one file because compiling takes time. */
#define _GNU_SOURCE
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/random.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <sys/timerfd.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

static char **arguments;

static long long nanoseconds(clockid_t clock) {
  struct timespec now;
  clock_gettime(clock, &now);
  return now.tv_sec * 1000000000LL + now.tv_nsec;
}

static int every_second(void) {
  int timer = timerfd_create(CLOCK_MONOTONIC, 0);
  timerfd_settime(timer, 0, &(struct itimerspec){{1, 0}, {1, 0}}, NULL);
  return timer;
}

static void watch(int epoll, int fd, uint32_t events) {
  epoll_ctl(epoll, EPOLL_CTL_ADD, fd, &(struct epoll_event){events, {.u64 = fd}});
}

static void run_threads(int count, void *(*routine)(void *)) {
  pthread_t threads[count];
  for (long i = 0; i < count; i++) pthread_create(&threads[i], NULL, routine, (void *)i);
  for (int i = 0; i < count; i++) pthread_join(threads[i], NULL);
}

static void ignore(int signal) {
  (void)signal;
}

static void ticks(void) {
  long long start = nanoseconds(CLOCK_MONOTONIC);
  int timer = every_second();
  for (int left = atoi(arguments[2]); left; left--) {
    uint64_t count;
    read(timer, &count, sizeof count);
    printf("%d tick at %lld s\n", (int)count, (nanoseconds(CLOCK_MONOTONIC) - start) / 1000000000);
  }
}

static volatile int balance;

/* The loop stands for the work between reading a value and storing it. */
static void *deposit(void *unused) {
  for (int i = 0; i < 10; i++) {
    int seen = balance;
    for (volatile int work = 0; work < 20; work++) {}
    balance = seen + 1;
  }
  return unused;
}

static void race(void) {
  run_threads(2, deposit);
  printf("%d\n", balance);
}

static pthread_mutex_t locks[2] = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_MUTEX_INITIALIZER};

static void *lock_both(void *index) {
  pthread_mutex_lock(&locks[(long)index]);
  usleep(50000);
  pthread_mutex_lock(&locks[1 - (long)index]);
  return NULL;
}

static void deadlock(void) {
  if (arguments[2]) signal(SIGINT, ignore);
  run_threads(2, lock_both);
}

static void *chatter(void *index) {
  for (int i = 0; i < 5; i++) {
    uint32_t random;
    getrandom(&random, sizeof random, 0);
    for (volatile uint32_t work = random % 200000; work; work--) {}
    dprintf(1, "%d.%ld %u %lld %lld\n", getpid(), (long)index, random, nanoseconds(CLOCK_REALTIME),
            nanoseconds(CLOCK_THREAD_CPUTIME_ID));
    usleep(random % 300);
  }
  return NULL;
}

static void threads(void) {
  run_threads(3, chatter);
}

/* All that differs between real runs: time, chance, preemption, loading programs, and a pipe that fills up. */
static void noise(void) {
  static char filler[100000];
  for (int i = 0; i < 2; i++) {
    if (!fork()) execv(arguments[0], (char *[]){arguments[0], "threads", NULL});
  }
  memset(filler, '.', sizeof filler);
  write(2, filler, sizeof filler);
  threads();
  while (wait(NULL) > 0) {}
}

static void draw(void) {
  unsigned long long values[3];
  getrandom(&values[0], 8, 0);
  arc4random_buf(&values[1], 8);
  read(open("/dev/urandom", O_RDONLY), &values[2], 8);
  printf("%llx %llx %llx\n", values[0], values[1], values[2]);
}

static void spin(void) {
  setitimer(ITIMER_REAL, &(struct itimerval){.it_value = {0, 20000}}, NULL);
  for (volatile int forever = 1; forever;) {}
}

static void copy_input(void) {
  char buffer[4096];
  long total = 0;
  int timeouts = 0;
  for (ssize_t count = 1; count > 0 && timeouts < 1000;) {
    if (poll(&(struct pollfd){0, POLLIN}, 1, 1000)) total += count = read(0, buffer, sizeof buffer);
    else timeouts++;
  }
  printf("%ld bytes, %d timeouts, at %lld\n", total, timeouts, nanoseconds(CLOCK_MONOTONIC));
}

static void await_input(void) {
  int epoll = epoll_create1(0);
  watch(epoll, 0, EPOLLIN);
  puts("waiting");
  fflush(stdout);
  epoll_wait(epoll, &(struct epoll_event){0}, 1, -1);
}

static void await_signal(void) {
  puts("waiting");
  fflush(stdout);
  pause();
}

/* Blocks in the way that the second argument names. The third is a signal to wait for, or asks for a handler. */
static void await(void) {
  const char *how = arguments[2];
  char buffer[128];
  sigset_t set;
  sigemptyset(&set);
  if (arguments[3] && atoi(arguments[3])) sigaddset(&set, atoi(arguments[3]));
  else if (arguments[3]) signal(SIGINT, ignore);
  sigprocmask(SIG_BLOCK, &set, NULL);
  if (!strcmp(how, "sigwait")) sigwait(&set, &(int){0});
  if (!strcmp(how, "signalfd")) read(signalfd(-1, &set, 0), buffer, sizeof buffer);
  if (!strcmp(how, "eventfd")) read(eventfd(0, 0), buffer, sizeof buffer);
  if (!strcmp(how, "fifo") && !mkfifo("fifo", 0600)) open("fifo", O_RDONLY);
  if (!strcmp(how, "vfork") && !vfork()) raise(SIGSTOP);
  if (!strcmp(how, "accept") && !listen(socket(AF_INET, SOCK_STREAM, 0), 1)) accept(3, NULL, NULL);
}

/* The parent waits for a child that waits for the parent. */
static void stuck(void) {
  int ends[2], epoll = epoll_create1(0);
  pipe(ends);
  watch(epoll, ends[0], EPOLLIN);
  watch(epoll, eventfd(0, 0), EPOLLIN);
  if (fork()) wait(NULL);
  else epoll_wait(epoll, &(struct epoll_event){0}, 1, -1);
}

/* One of everything, held still. */
static void still_life(void) {
  sigset_t set;
  sigemptyset(&set);
  sigaddset(&set, SIGUSR1);
  sigprocmask(SIG_BLOCK, &set, NULL);
  signal(SIGHUP, ignore);
  raise(SIGUSR1);
  int epoll = epoll_create1(EPOLL_CLOEXEC), ends[2];
  watch(epoll, eventfd(3, EFD_NONBLOCK), EPOLLIN | EPOLLET);
  watch(epoll, every_second(), EPOLLIN);
  watch(epoll, signalfd(-1, &set, 0), EPOLLIN);
  pipe(ends);
  write(ends[1], "hello", 5);
  alarm(60);
  if (!fork()) _exit(0);
  poll(&(struct pollfd){eventfd(0, 0), POLLIN}, 1, 30000);
}

static void hand_off(void) {
  int event = eventfd(0, 0);
  uint64_t value = 7;
  if (fork()) {
    read(event, &value, sizeof value);
    wait(NULL);
  } else {
    usleep(250000);
    write(event, &value, sizeof value);
    _exit(3);
  }
}

int main(int count, char **values) {
  static const struct {
    const char *name;
    void (*run)(void);
  } scenes[] = {
      {"ticks", ticks},           {"race", race},         {"deadlock", deadlock},       {"threads", threads},
      {"noise", noise},           {"stuck", stuck},       {"await-input", await_input}, {"await-signal", await_signal},
      {"still-life", still_life}, {"hand-off", hand_off}, {"copy-input", copy_input},   {"random", draw},
      {"spin", spin},             {"await", await},
  };
  arguments = values;
  for (size_t i = 0; count > 1 && i < sizeof scenes / sizeof *scenes; i++) {
    if (strcmp(values[1], scenes[i].name)) continue;
    scenes[i].run();
    return 0;
  }
  return 2;
}
