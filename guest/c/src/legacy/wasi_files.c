/* The file calls of prebuilt code (fopen, glob, nftw, fts, std::filesystem), which come with WASI's flags. They
 * keep the plain symbols; <features.h> gives the Linux functions other ones. */
#include <fcntl.h>
#include <stdarg.h>
#include <string.h>
#include <unistd.h>

#include "../files/directory.h"
#include "../syscall.h"

#define WASI_O_RDONLY 0x4000000
#define WASI_O_WRONLY 0x10000000
#define WASI_AT_FDCWD (-2)
#define WASI_AT_SYMLINK_NOFOLLOW 1
#define WASI_AT_REMOVEDIR 4
#define WASI_UTIME_NOW (-1)
#define WASI_UTIME_OMIT (-2)

static const struct {
  int wasi, ours;
} open_flags[] = {
    {0x1, O_APPEND},       {0x4, O_NONBLOCK}, {0x1000, O_CREAT},       {0x2000, O_DIRECTORY},
    {0x4000, O_EXCL},      {0x8000, O_TRUNC}, {0x1000000, O_NOFOLLOW},
};
#define OPEN_FLAG_COUNT (sizeof open_flags / sizeof *open_flags)

static int from_wasi_flags(int wasi) {
  int flags = O_RDONLY;
  if (wasi & WASI_O_WRONLY) flags = wasi & WASI_O_RDONLY ? O_RDWR : O_WRONLY;
  for (size_t i = 0; i < OPEN_FLAG_COUNT; i++) flags |= wasi & open_flags[i].wasi ? open_flags[i].ours : 0;
  return flags;
}

static int to_wasi_flags(int flags) {
  int access = flags & O_ACCMODE;
  int wasi = (access == O_WRONLY ? 0 : WASI_O_RDONLY) | (access == O_RDONLY ? 0 : WASI_O_WRONLY);
  for (size_t i = 0; i < OPEN_FLAG_COUNT; i++) wasi |= flags & open_flags[i].ours ? open_flags[i].wasi : 0;
  return wasi;
}

static int from_wasi_directory(int directory) {
  return directory == WASI_AT_FDCWD ? AT_FDCWD : directory;
}

static int from_wasi_at_flags(int wasi) {
  return (wasi & WASI_AT_SYMLINK_NOFOLLOW ? AT_SYMLINK_NOFOLLOW : 0) | (wasi & WASI_AT_REMOVEDIR ? AT_REMOVEDIR : 0);
}

int legacy_fcntl(int fd, int command, ...) __asm__("fcntl");
int legacy_fcntl(int fd, int command, ...) {
  if (command == F_GETFL) {
    int flags = fcntl(fd, F_GETFL);
    return flags < 0 ? -1 : to_wasi_flags(flags);
  }
  va_list rest;
  va_start(rest, command);
  int argument = va_arg(rest, int);
  va_end(rest);
  return fcntl(fd, command, command == F_SETFL ? from_wasi_flags(argument) : argument);
}

/* Prebuilt callers may pass no mode, since WASI has none. */
int legacy_openat(int directory, const char *path, int flags, ...) __asm__("openat");
int legacy_openat(int directory, const char *path, int flags, ...) {
  return openat(from_wasi_directory(directory), path, from_wasi_flags(flags), DEFFILEMODE);
}

int __wasilibc_open_nomode(const char *path, int flags) {
  return legacy_openat(WASI_AT_FDCWD, path, flags);
}

int legacy_open(const char *path, int flags, ...) __asm__("open");
int legacy_open(const char *path, int flags, ...) {
  return legacy_openat(WASI_AT_FDCWD, path, flags);
}

/* For freopen. */
int __wasilibc_fd_renumber(int fd, int target) {
  if (fd == target) return 0;
  if (dup3(fd, target, fcntl(fd, F_GETFD) & FD_CLOEXEC ? O_CLOEXEC : 0) < 0) return -1;
  return SYSCALL(close, fd);
}

int legacy_unlinkat(int directory, const char *path, int flags) __asm__("unlinkat");
int legacy_unlinkat(int directory, const char *path, int flags) {
  return unlinkat(from_wasi_directory(directory), path, from_wasi_at_flags(flags));
}

int legacy_fchmodat(int directory, const char *path, mode_t mode, int flags) __asm__("fchmodat");
int legacy_fchmodat(int directory, const char *path, mode_t mode, int flags) {
  return fchmodat(from_wasi_directory(directory), path, mode, from_wasi_at_flags(flags));
}

int legacy_utimensat(int directory, const char *path, const struct timespec wasi[2], int flags) __asm__("utimensat");
int legacy_utimensat(int directory, const char *path, const struct timespec wasi[2], int flags) {
  struct timespec times[2];
  for (int i = 0; wasi && i < 2; i++) {
    times[i] = wasi[i];
    if (wasi[i].tv_nsec == WASI_UTIME_NOW) times[i].tv_nsec = UTIME_NOW;
    if (wasi[i].tv_nsec == WASI_UTIME_OMIT) times[i].tv_nsec = UTIME_OMIT;
  }
  return utimensat(from_wasi_directory(directory), path, wasi ? times : NULL, from_wasi_at_flags(flags));
}

struct wasi_dirent {
  ino_t inode;
  unsigned char type;
  char name[];
};

struct wasi_dirent *legacy_readdir(DIR *stream) __asm__("readdir");
struct wasi_dirent *legacy_readdir(DIR *stream) {
  static const unsigned char wasi_types[16] = {
      [DT_BLK] = 1, [DT_CHR] = 2, [DT_DIR] = 3, [DT_REG] = 4, [DT_FIFO] = 6, [DT_LNK] = 7, [DT_SOCK] = 20,
  };
  struct dirent *entry = readdir(stream);
  if (!entry) return NULL;
  struct wasi_dirent *converted = (struct wasi_dirent *)&stream->slack;
  converted->inode = entry->d_ino;
  converted->type = wasi_types[entry->d_type % sizeof wasi_types];
  strcpy(converted->name, entry->d_name);
  return converted;
}
