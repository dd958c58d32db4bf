/* SIGEV_THREAD timers. The kernel signals one dispatcher thread, which starts a thread for each expiry. */
#include <stdlib.h>

#include "../stack.h"
#include "attributes.h"

#define BUCKETS 256

struct notification {
  void (*function)(union sigval);
  union sigval value;
};

struct timer {
  struct timer *next;
  int id;
  struct notification notification;
  pthread_attr_t attributes;
};

/* Chained by id. */
static struct timer *timers[BUCKETS];

static pthread_mutex_t dispatcher_lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_t dispatcher;

static struct timer **link_to(int id) {
  struct timer **link = &timers[(unsigned)id % BUCKETS];
  while (*link && (*link)->id != id) link = &(*link)->next;
  return link;
}

static void *notify(void *copy) {
  struct notification notification = *(struct notification *)copy;
  free(copy);
  /* A union is passed as the address of a copy. */
  __wakefd_call(notification.function, (intptr_t)&notification.value, 0, 0);
  return NULL;
}

/* Works on copies, because the timer may be deleted meanwhile. As in glibc, an expiry with no thread is dropped. */
static void start_notification(const struct timer *timer) {
  pthread_t thread;
  pthread_attr_t attributes = timer->attributes;
  struct notification *copy = malloc(sizeof *copy);
  if (!copy) return;
  *copy = timer->notification;
  if (pthread_create(&thread, &attributes, notify, copy) != 0) free(copy);
}

static _Noreturn void *dispatch(void *unused) {
  (void)unused;
  sigset_t awaited = {SIGNAL_BIT(TIMER_SIGNAL)};
  for (;;) {
    siginfo_t info;
    if (SYSCALL_RAW(rt_sigtimedwait, &awaited, &info, NULL) != TIMER_SIGNAL || info.si_code != SI_TIMER) continue;
    struct timer *timer = *link_to(info.si_timerid);
    if (timer) start_notification(timer);
  }
}

/* The dispatcher, and so each notification, takes none of the program's signals. */
static int start_dispatcher(void) {
  pthread_attr_t attributes;
  pthread_t started;
  pthread_attr_init(&attributes);
  attributes_of(&attributes)->has_mask = true;
  attributes_of(&attributes)->mask = (sigset_t){~SIGNAL_BIT(CANCEL_SIGNAL)};
  int error = pthread_create(&started, &attributes, dispatch, NULL);
  if (!error) dispatcher = started;
  return error;
}

int __wakefd_create_thread_timer(int clock, const struct sigevent *event) {
  pthread_mutex_lock(&dispatcher_lock);
  int error = dispatcher ? 0 : start_dispatcher();
  pthread_mutex_unlock(&dispatcher_lock);
  if (error) return -error;
  struct timer *timer = calloc(1, sizeof *timer);
  if (!timer) return -ENOMEM;
  struct sigevent to_dispatcher = {.sigev_notify = SIGEV_THREAD_ID, .sigev_signo = TIMER_SIGNAL};
  to_dispatcher.sigev_notify_thread_id = dispatcher->tid;
  error = SYSCALL_RAW(timer_create, clock, &to_dispatcher, &timer->id);
  if (error) {
    free(timer);
    return error;
  }
  timer->notification = (struct notification){event->sigev_notify_function, event->sigev_value};
  if (event->sigev_notify_attributes) timer->attributes = *event->sigev_notify_attributes;
  else pthread_attr_init(&timer->attributes);
  pthread_attr_setdetachstate(&timer->attributes, PTHREAD_CREATE_DETACHED);
  *link_to(timer->id) = timer;
  return timer->id;
}

void __wakefd_timer_deleted(int id) {
  struct timer **link = link_to(id), *timer = *link;
  if (!timer) return;
  *link = timer->next;
  free(timer);
}

void __wakefd_forget_timers(void) {
  dispatcher_lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
  if (!dispatcher) return;
  dispatcher = NULL;
  for (int bucket = 0; bucket < BUCKETS; bucket++) {
    while (timers[bucket]) __wakefd_timer_deleted(timers[bucket]->id);
  }
}
