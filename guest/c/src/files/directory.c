/* Directory streams. */
#include "directory.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "../syscall.h"

static DIR *new_stream(int fd) {
  DIR *stream = calloc(1, sizeof *stream);
  if (stream) stream->fd = fd;
  return stream;
}

LIBC DIR *opendir(const char *path) {
  int fd = SYSCALL(openat, AT_FDCWD, path, O_RDONLY | O_DIRECTORY | O_NONBLOCK | O_CLOEXEC, 0);
  if (fd < 0) return NULL;
  DIR *stream = new_stream(fd);
  if (!stream) SYSCALL_RAW(close, fd);
  return stream;
}

LIBC DIR *fdopendir(int fd) {
  struct stat status;
  if (fstat(fd, &status) < 0) return NULL;
  if (!S_ISDIR(status.st_mode)) {
    __wakefd_fail(ENOTDIR);
    return NULL;
  }
  SYSCALL_RAW(fcntl, fd, F_SETFD, FD_CLOEXEC);
  return new_stream(fd);
}

LIBC int closedir(DIR *stream) {
  if (!stream) return __wakefd_fail(EINVAL);
  int fd = stream->fd;
  free(stream);
  return SYSCALL(close, fd);
}

LIBC int dirfd(DIR *stream) {
  return stream->fd;
}

LIBC ssize_t getdents64(int fd, void *records, size_t size) {
  return SYSCALL(getdents64, fd, records, size);
}

/* Gives the next entry, or null at the end. Returns an errno. */
static int next_entry(DIR *stream, struct dirent **entry) {
  *entry = NULL;
  if (stream->next == stream->end) {
    int size = SYSCALL_RAW(getdents64, stream->fd, stream->records, sizeof stream->records);
    /* A directory that has been removed is empty. */
    if (size <= 0) return size == -ENOENT ? 0 : -size;
    stream->next = 0;
    stream->end = size;
  }
  *entry = (struct dirent *)(stream->records + stream->next);
  stream->next += (*entry)->d_reclen;
  stream->position = (*entry)->d_off;
  return 0;
}

LIBC struct dirent *readdir(DIR *stream) {
  struct dirent *entry;
  int error = next_entry(stream, &entry);
  if (error) __wakefd_fail(error);
  return entry;
}

LIBC int readdir_r(DIR *stream, struct dirent *copy, struct dirent **entry) {
  int error = next_entry(stream, entry);
  if (*entry) *entry = memcpy(copy, *entry, offsetof(struct dirent, d_name) + strlen((*entry)->d_name) + 1);
  return error;
}

LIBC long telldir(DIR *stream) {
  return stream->position;
}

LIBC void seekdir(DIR *stream, long position) {
  lseek(stream->fd, position, SEEK_SET);
  stream->position = position;
  stream->next = stream->end = 0;
}

LIBC void rewinddir(DIR *stream) {
  seekdir(stream, 0);
}

struct listing {
  struct dirent **entries;
  size_t count, capacity;
};

static int append_copy(struct listing *listing, const struct dirent *entry) {
  if (listing->count == listing->capacity) {
    listing->capacity = 2 * listing->capacity + 16;
    struct dirent **larger = reallocarray(listing->entries, listing->capacity, sizeof *larger);
    if (!larger) return ENOMEM;
    listing->entries = larger;
  }
  struct dirent *copy = malloc(entry->d_reclen);
  if (!copy) return ENOMEM;
  listing->entries[listing->count++] = memcpy(copy, entry, entry->d_reclen);
  return 0;
}

LIBC int scandir(const char *path, struct dirent ***entries, int (*keep)(const struct dirent *),
                 int (*compare)(const struct dirent **, const struct dirent **)) {
  DIR *stream = opendir(path);
  if (!stream) return -1;
  struct listing listing = {0};
  struct dirent *entry;
  int error = 0;
  while (!error && !(error = next_entry(stream, &entry)) && entry) {
    if (!keep || keep(entry)) error = append_copy(&listing, entry);
  }
  closedir(stream);
  if (error) {
    while (listing.count > 0) free(listing.entries[--listing.count]);
    free(listing.entries);
    return __wakefd_fail(error);
  }
  if (compare) qsort(listing.entries, listing.count, sizeof entry, (int (*)(const void *, const void *))compare);
  *entries = listing.entries;
  return listing.count;
}

LIBC int alphasort(const struct dirent **left, const struct dirent **right) {
  return strcoll((*left)->d_name, (*right)->d_name);
}

LIBC int versionsort(const struct dirent **left, const struct dirent **right) {
  return strverscmp((*left)->d_name, (*right)->d_name);
}
