/* The process-shared attribute. It is kept and reported, and changes nothing: no memory is shared. */
#pragma once

#include "thread.h"

static inline bool is_valid_sharing(int sharing) {
  return sharing == PTHREAD_PROCESS_PRIVATE || sharing == PTHREAD_PROCESS_SHARED;
}

/* Defines the functions that every attribute type has. `layout` is all zero by default and has a field `shared`. */
#define DEFINE_ATTRIBUTE_BASICS(prefix, layout)                                                                        \
  FITS(layout, prefix##_t);                                                                                            \
  LIBC int prefix##_init(prefix##_t *attributes) {                                                                     \
    *attributes = (prefix##_t){0};                                                                                     \
    return 0;                                                                                                          \
  }                                                                                                                    \
  LIBC int prefix##_destroy(prefix##_t *attributes) {                                                                  \
    (void)attributes;                                                                                                  \
    return 0;                                                                                                          \
  }                                                                                                                    \
  LIBC int prefix##_getpshared(const prefix##_t *attributes, int *sharing) {                                           \
    *sharing = ((const layout *)attributes)->shared;                                                                   \
    return 0;                                                                                                          \
  }                                                                                                                    \
  LIBC int prefix##_setpshared(prefix##_t *attributes, int sharing) {                                                  \
    if (!is_valid_sharing(sharing)) return EINVAL;                                                                     \
    ((layout *)attributes)->shared = sharing;                                                                          \
    return 0;                                                                                                          \
  }
