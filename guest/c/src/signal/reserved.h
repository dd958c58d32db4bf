/* The signals below SIGRTMIN that belong to the thread library. A program can neither catch nor block them. */
#pragma once

#include <signal.h>
#include <stdbool.h>

#define SIGNAL_BIT(signal) (1ULL << ((signal) - 1))
#define RESERVED_SIGNALS (SIGNAL_BIT(SIGRTMIN) - SIGNAL_BIT(__SIGRTMIN))

static inline bool is_signal(int signal) {
  return signal > 0 && signal < NSIG;
}

static inline bool is_program_signal(int signal) {
  return is_signal(signal) && !(SIGNAL_BIT(signal) & RESERVED_SIGNALS);
}
