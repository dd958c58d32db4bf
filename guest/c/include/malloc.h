/* Adds the older aligned allocators to wasi-libc's header. */
#pragma once

#include <features.h>
#include_next <malloc.h>
/* Programs count on getting it from here, as with glibc. */
#include <stdio.h>

__BEGIN_DECLS
void *memalign(size_t, size_t);
void *valloc(size_t);
__END_DECLS
