/* wasi-libc and libc++ come prebuilt, with WASI's numbers compiled in. These are "legacy" here. */
#pragma once

/* The plain global that prebuilt code takes for errno. Zero once its value has been folded into the real one. */
extern int __wakefd_legacy_errno __asm__("errno");

/* Legacy code names a clock by the address of one of these. */
extern const char _CLOCK_REALTIME, _CLOCK_MONOTONIC;
