/* Replaces wasi-libc's pointer with Linux's number. */
#pragma once

typedef int clockid_t;
