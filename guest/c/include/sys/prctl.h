/* Of prctl, only thread names. */
#pragma once

#include <features.h>

#define PR_SET_NAME 15
#define PR_GET_NAME 16

__BEGIN_DECLS
int prctl(int, ...);
__END_DECLS
