/* Adds to wasi-libc's header what glibc's brings with it. */
#pragma once

#include <features.h>
#include <signal.h>
#include <sys/types.h>
#include_next <sys/param.h>
