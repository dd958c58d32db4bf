/* Linked into each example, so that its lines come out as they would on a terminal. */
#include <stdio.h>

__attribute__((constructor)) static void buffer_lines(void) { setvbuf(stdout, NULL, _IOLBF, 0); }
