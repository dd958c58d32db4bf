/* Non-local jumps. */
#pragma once

#include <__typedef_sigset_t.h>
#include <features.h>

__BEGIN_DECLS
typedef struct __jmp_buf_tag {
  /* Names a snapshot of the call stack, which is kept on the heap. */
  unsigned long long __serial;
  sigset_t __mask;
  int __has_mask;
} jmp_buf[1], sigjmp_buf[1];

int setjmp(jmp_buf) __attribute__((__returns_twice__));
int _setjmp(jmp_buf) __attribute__((__returns_twice__));
int sigsetjmp(sigjmp_buf, int) __attribute__((__returns_twice__));
void longjmp(jmp_buf, int) __attribute__((__noreturn__));
void _longjmp(jmp_buf, int) __attribute__((__noreturn__));
void siglongjmp(sigjmp_buf, int) __attribute__((__noreturn__));
__END_DECLS

#define setjmp setjmp
