/* Replaces wasi-libc's global errno. Included by <errno.h>. */
#pragma once

#include <features.h>

__BEGIN_DECLS
/* Not `const`: each call also collects what prebuilt code has reported since the last one. */
int *__errno_location(void);
__END_DECLS

#define errno (*__errno_location())
