/* Where the rest of the SDK meets the thread library.
 *
 * A weak hook is null unless its file is linked for another reason, so a program pays only for what it uses. */
#pragma once

#define HOOK __attribute__((weak))

/* Non-zero while any thread has a cancellation request to act on. Defined in syscall.c. */
extern int __wakefd_cancel_requests;

/* Acts on the calling thread's request, if it has one. Called only while the word above is non-zero: before a
 * cancellation point, and after one was interrupted. */
HOOK void __wakefd_test_cancel(void);

/* While set, a deferred request sends the calling thread no signal. */
HOOK void __wakefd_set_sheltered(int is_sheltered);

/* Around `fork`, but not `_Fork`, `vfork` or `posix_spawn`: the handlers of pthread_atfork. */
HOOK void __wakefd_before_fork(void);
HOOK void __wakefd_after_fork(int in_child);

/* First thing in every new child, before any handler: the caller is now the only thread, with a new id. */
HOOK void __wakefd_forked(void);

/* Frees the calling thread's setjmp snapshots. Defined in setjmp.c, for a thread that exits. */
HOOK void __wakefd_release_jumps(void);

/* setjmp marks the calling thread's cleanup handlers, and longjmp drops those that were pushed since. */
HOOK void *__wakefd_mark_cleanups(void);
HOOK void __wakefd_unwind_cleanups(void *mark);

struct sigevent;

/* `timer_create` for SIGEV_THREAD. Returns the kernel's id of the timer, or a negative errno. */
int __wakefd_create_thread_timer(int clock, const struct sigevent *event);

/* Told of every timer that `timer_delete` has deleted. */
HOOK void __wakefd_timer_deleted(int id);
