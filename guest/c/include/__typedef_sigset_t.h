/* Replaces wasi-libc's one-byte set. Signal n is bit n - 1. */
#pragma once

typedef struct {
  unsigned long long __bits;
} sigset_t;
