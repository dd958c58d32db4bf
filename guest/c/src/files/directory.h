/* An open directory stream. */
#pragma once

#include <dirent.h>

struct _DIR {
  int fd;
  /* The `d_off` of the entry returned last. */
  off_t position;
  /* The unread records are `records[next]` up to `records[end]`. */
  size_t next, end;
  _Alignas(struct dirent) char records[4096];
  /* Lets a program copy a whole `struct dirent` from the last record. */
  struct dirent slack;
};
