/* Adds Linux's limits to wasi-libc's header. It has no guard, because the compiler's own <limits.h> chains here. */
#include <features.h>
#include_next <limits.h>

#ifdef __WAKEFD_POSIX
#undef HOST_NAME_MAX
#undef NGROUPS_MAX
#undef PTHREAD_KEYS_MAX
#undef PTHREAD_STACK_MIN
#undef SEM_NSEMS_MAX
#undef SEM_VALUE_MAX

#define HOST_NAME_MAX 64
#define LINE_MAX 2048
#define LOGIN_NAME_MAX 256
#define MAX_CANON 255
#define MAX_INPUT 255
#define NGROUPS_MAX 65536
#define PIPE_BUF 4096
#define PTHREAD_KEYS_MAX 1024
#define PTHREAD_STACK_MIN 16384
#define RTSIG_MAX 32
#define SEM_VALUE_MAX 2147483647
#endif
