/* Copying between descriptors in the kernel. */
#pragma once

#include <features.h>
#include <sys/types.h>

__BEGIN_DECLS
ssize_t sendfile(int, int, off_t *, size_t);
__END_DECLS

#if defined(_GNU_SOURCE) || defined(_LARGEFILE64_SOURCE)
#define sendfile64 sendfile
#endif
