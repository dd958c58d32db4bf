/*
 * Included before Linux's selftests. Their harness maps one shared page, which wakefd refuses, to carry the reason for
 * a skip. Verdicts travel by exit status, so a private page serves.
 */
#include <sys/mman.h>
#undef MAP_SHARED
#define MAP_SHARED MAP_PRIVATE
