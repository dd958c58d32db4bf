/* Hides the Wasm page size from <limits.h>. As on Linux, ask sysconf(_SC_PAGESIZE). */
#pragma once

