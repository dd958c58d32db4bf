/* The kernel's names for integers of a given byte order. */
#pragma once

#include <asm/types.h>

typedef __u16 __be16, __le16;
typedef __u32 __be32, __le32;
typedef __u64 __be64, __le64;
