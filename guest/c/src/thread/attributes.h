/* The layout of pthread_attr_t. */
#pragma once

#include "thread.h"

struct __attribute__((may_alias, packed, aligned(4))) attributes {
  bool detached : 1;
  bool explicit_scheduling : 1;
  bool has_mask : 1;
  bool has_processors : 1;
  short policy;
  int priority;
  /* 0 stands for the default at the time of creation. */
  size_t stack_size;
  size_t guard_size;
  /* The end of a stack that the program gave, or null. */
  char *stack_top;
  sigset_t mask;
  /* The first bytes of a cpu_set_t. */
  unsigned char processors[8];
};
FITS(struct attributes, pthread_attr_t);

/* What a null pthread_attr_t stands for. */
extern struct attributes __wakefd_default_attributes;

static inline struct attributes *attributes_of(const pthread_attr_t *attributes) {
  return (struct attributes *)attributes;
}

static inline size_t stack_size_of(const struct attributes *attributes) {
  return attributes->stack_size ? attributes->stack_size : __wakefd_default_attributes.stack_size;
}
