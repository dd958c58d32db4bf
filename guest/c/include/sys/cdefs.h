/* The glibc macros that programs borrow. __BEGIN_DECLS and __END_DECLS are in <features.h>. */
#pragma once

#include <features.h>

#define __THROW
#define __P(parameters) parameters
#define __STRING(text) #text
#define __CONCAT(left, right) left##right
