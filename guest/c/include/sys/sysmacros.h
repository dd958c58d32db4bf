/* Device numbers, as the kernel encodes them: the major's 12 bits sit between the minor's low 8 and high 12. */
#pragma once

#define major(device) ((unsigned)((device) >> 8) & 0xfff)
#define minor(device) (((unsigned)(device) & 0xff) | ((unsigned)((device) >> 12) & 0xfff00))
#define makedev(high, low) ((unsigned long long)(high) << 8 | ((low) & 0xff) | ((low) & 0xfff00ULL) << 12)
