#include <pthread.h>
#include <signal.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/wait.h>
#include <unistd.h>

#define EXPORT(name) __attribute__((export_name(#name)))

static int constructed;
static volatile sig_atomic_t signals;
static _Thread_local int own = 7;
static char text[64];

static void count_signal(int number) {
  (void)number;
  signals++;
  eventfd_write(3, 1);
}

__attribute__((constructor)) static void construct(void) {
  usleep(1000);
  constructed++;
  signal(SIGUSR1, count_signal);
}

static void *echo(void *unused) {
  own = 99;
  for (eventfd_t value; eventfd_read(3, &value) == 0;) eventfd_write(4, value + 1);
  return unused;
}

EXPORT(constructions) int constructions(void) { return constructed; }
EXPORT(signal_count) int signal_count(void) { return signals; }
EXPORT(add) int64_t add(int64_t a, int b) { return a + b; }
EXPORT(buffer) char *buffer(void) { return text; }
EXPORT(length) int length(void) { return strlen(text); }
EXPORT(thread_local_value) int thread_local_value(void) { return own; }
EXPORT(quit) void quit(int code) { exit(code); }
EXPORT(crash) void crash(void) { __builtin_trap(); }

EXPORT(take) int take(void) {
  eventfd_t value;
  return eventfd_read(3, &value) == 0 ? (int)value : -1;
}

EXPORT(spin) void spin(void) {
  for (volatile int forever = 1; forever;) {}
}

EXPORT(start_echo) int start_echo(void) {
  pthread_t thread;
  return pthread_create(&thread, NULL, echo, NULL);
}

/* The child returns from the export too, which ends it. */
EXPORT(fork_and_wait) int fork_and_wait(void) {
  int status = -1;
  if (fork() > 0) wait(&status);
  return status;
}
