/* How a wrapper calls the kernel. See "Signal handlers" in docs/abi.md.
 *
 * SDK code has no safepoints, so it is atomic between two calls; any call may switch threads. */
#pragma once

#include <errno.h>
#include <wakefd/syscalls.h>

#include "hooks.h"

/* Marks a public definition. It is weak so that, as with a shared libc, a program may bring its own. */
#define LIBC __attribute__((weak))

#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)

/* Non-zero while the running thread has a handler to run. The kernel writes it. */
extern volatile int __wakefd_signal_flag;

/* Runs handlers until the flag is clear. */
void __wakefd_run_handlers(void);

/* Sets errno and returns -1. */
int __wakefd_fail(int error);

enum settle_options {
  SETTLE_ERRNO = 1,  /* Turn a negative errno into -1 and errno. */
  SETTLE_CANCEL = 2, /* An interrupted call acts on a cancellation request. */
};

/* The slow half of a call: runs handlers and reports the error. Passes -ERESTART through. */
int __wakefd_settle(int result, int options);

#define INVOKE(options, call)                                                                                          \
  ({                                                                                                                   \
    int result_;                                                                                                       \
    do {                                                                                                               \
      if (((options) & SETTLE_CANCEL) && UNLIKELY(__wakefd_cancel_requests)) __wakefd_test_cancel();                   \
      result_ = (call);                                                                                                \
      if (!UNLIKELY((result_ >> 31) | __wakefd_signal_flag)) break;                                                    \
      result_ = __wakefd_settle(result_, (options));                                                                   \
    } while (result_ == -ERESTART);                                                                                    \
    result_;                                                                                                           \
  })

/* Makes a call that is no cancellation point, but that the signal of a request would disturb. */
#define SHELTERED(call)                                                                                                \
  ({                                                                                                                   \
    if (__wakefd_set_sheltered) __wakefd_set_sheltered(1);                                                             \
    int sheltered_ = (call);                                                                                           \
    if (__wakefd_set_sheltered) __wakefd_set_sheltered(0);                                                             \
    sheltered_;                                                                                                        \
  })

/* These four run handlers and restart, so they may evaluate their arguments again. */

/* Returns the result, or -1 with errno set. */
#define SYSCALL(name, ...) INVOKE(SETTLE_ERRNO, __wakefd_##name(__VA_ARGS__))
/* As SYSCALL, and a cancellation point. */
#define SYSCALL_CANCEL(name, ...) INVOKE(SETTLE_ERRNO | SETTLE_CANCEL, __wakefd_##name(__VA_ARGS__))
/* Returns the result or a negative errno, and leaves errno alone. */
#define SYSCALL_RAW(name, ...) INVOKE(0, __wakefd_##name(__VA_ARGS__))
/* As SYSCALL_RAW, and a cancellation point. */
#define SYSCALL_RAW_CANCEL(name, ...) INVOKE(SETTLE_CANCEL, __wakefd_##name(__VA_ARGS__))

/* As SYSCALL, for the calls with a 64-bit result. None of them blocks. */
#define SYSCALL_WIDE(name, ...)                                                                                        \
  ({                                                                                                                   \
    long long wide_ = __wakefd_##name(__VA_ARGS__);                                                                    \
    if (UNLIKELY(__wakefd_signal_flag)) __wakefd_run_handlers();                                                       \
    wide_ < 0 ? __wakefd_fail(-wide_) : wide_;                                                                         \
  })

/* The `sigaction` of docs/abi.md. */
struct kernel_sigaction {
  void (*handler)(int);
  unsigned flags;
  unsigned long long mask;
};
