/* The slow half of every call, and the delivery of signals to handlers. */
#include "syscall.h"

#include <signal.h>
#include <stddef.h>

#include "stack.h"

/* The signal frame of docs/abi.md. */
struct signal_frame {
  void *handler;
  unsigned flags;
  sigset_t mask_to_restore;
  uintptr_t stack_base;
  size_t stack_size;
  siginfo_t info;
};
_Static_assert(sizeof(struct signal_frame) == 152, "the layout in docs/abi.md");

volatile int __wakefd_signal_flag;
int __wakefd_cancel_requests;

/* Returns the mask that the handler wants restored, which it may have changed through its context. */
static sigset_t call_handler(const struct signal_frame *frame) {
  siginfo_t info = frame->info;
  ucontext_t context = {
      .uc_stack = {.ss_sp = (void *)frame->stack_base, .ss_size = frame->stack_size},
      .uc_sigmask = frame->mask_to_restore,
  };
  void *handler = frame->handler;
  /* Linux stacks a frame for every deliverable signal, so the last one taken runs first. */
  if (__wakefd_signal_flag) __wakefd_run_handlers();
  __wakefd_call(handler, info.si_signo, (intptr_t)&info, (intptr_t)&context);
  return context.uc_sigmask;
}

static void handle_and_return(void *frame) {
  sigset_t mask = call_handler(frame);
  __wakefd_rt_sigprocmask(SIG_SETMASK, &mask, NULL);
}

static void handle_fault(void *frame) {
  call_handler(frame);
}

static void below_red_zone(void (*function)(void *), void *argument) {
  __wakefd_call_on_stack(function, argument, __wakefd_get_stack_pointer() - RED_ZONE, __wakefd_get_stack_limit());
}

static void on_stack_of(struct signal_frame *frame, void (*handle)(void *)) {
  if (frame->stack_size == 0) {
    below_red_zone(handle, frame);
    return;
  }
  uintptr_t top = (frame->stack_base + frame->stack_size) & -STACK_ALIGNMENT;
  __wakefd_call_on_stack(handle, frame, top, frame->stack_base);
}

__attribute__((noinline)) void __wakefd_run_handlers(void) {
  struct signal_frame frame;
  while (__wakefd_signal_flag && __wakefd_signal_take(&frame, __wakefd_get_stack_pointer()) > 0) {
    on_stack_of(&frame, handle_and_return);
  }
}

static void run_handlers(void *unused) {
  (void)unused;
  __wakefd_run_handlers();
}

/* Called from a safepoint, which may be in a leaf function. It must have no stack frame of its own. */
void __wakefd_deliver(void) {
  if (__wakefd_signal_flag) below_red_zone(run_handlers, NULL);
}

/* Called after a trap. The stack may be full, so nothing is put on it before the switch to the alternate one. */
void __wakefd_fault(void) {
  static _Thread_local struct signal_frame frame;
  if (__wakefd_signal_take(&frame, __wakefd_get_stack_pointer()) > 0) on_stack_of(&frame, handle_fault);
}

int __wakefd_settle(int result, int options) {
  if (__wakefd_signal_flag) __wakefd_run_handlers();
  if (result >= 0 || result == -ERESTART) return result;
  if (result == -EINTR && (options & SETTLE_CANCEL) && __wakefd_cancel_requests) __wakefd_test_cancel();
  return options & SETTLE_ERRNO ? __wakefd_fail(-result) : result;
}
