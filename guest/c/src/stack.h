/* The data stack: the part of a C stack that lives in linear memory. Defined in stack.S. */
#pragma once

#include <stdint.h>

/* Addresses below this one are never used, so that the kernel can refuse a null pointer. */
#define LOWEST_ADDRESS 4096

/* A leaf function may keep this many bytes below the stack pointer without moving it. */
#define RED_ZONE 128
#define STACK_ALIGNMENT 16

uintptr_t __wakefd_get_stack_pointer(void);
uintptr_t __wakefd_get_stack_limit(void);
void __wakefd_set_stack_limit(uintptr_t limit);

/* Calls `function(argument)` on the stack that grows down from `top` to `limit`. `top` is a multiple of 16. */
void __wakefd_call_on_stack(void (*function)(void *), void *argument, uintptr_t top, uintptr_t limit);

/* Calls a function of any type, dropping or zero-filling arguments and result. `prepare` supplies the body. */
intptr_t __wakefd_call(void *function, intptr_t a, intptr_t b, intptr_t c);
