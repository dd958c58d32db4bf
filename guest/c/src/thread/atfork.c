/* The handlers that run around fork. The list only grows, so it needs no lock. */
#include <stdlib.h>

#include "../stack.h"
#include "thread.h"

struct handlers {
  struct handlers *earlier, *later;
  void (*prepare)(void);
  void (*parent)(void);
  void (*child)(void);
};

static struct handlers *earliest, *latest;

/* The end of the list when this thread began to fork. Handlers added since were not prepared, and do not run. */
static _Thread_local struct handlers *latest_prepared;

LIBC int pthread_atfork(void (*prepare)(void), void (*parent)(void), void (*child)(void)) {
  struct handlers *added = malloc(sizeof *added);
  if (!added) return ENOMEM;
  *added = (struct handlers){latest, NULL, prepare, parent, child};
  *(latest ? &latest->later : &earliest) = added;
  latest = added;
  return 0;
}

static void run(void (*handler)(void)) {
  if (handler) __wakefd_call(handler, 0, 0, 0);
}

void __wakefd_before_fork(void) {
  struct handlers *last = latest;
  for (struct handlers *handlers = last; handlers; handlers = handlers->earlier) run(handlers->prepare);
  latest_prepared = last;
}

void __wakefd_after_fork(int in_child) {
  struct handlers *last = latest_prepared;
  if (!last) return;
  for (struct handlers *handlers = earliest; handlers != last->later; handlers = handlers->later) {
    run(in_child ? handlers->child : handlers->parent);
  }
}
