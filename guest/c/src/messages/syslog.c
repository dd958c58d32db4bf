/* The system log: datagrams to /dev/log. As on Linux, a message is dropped if nothing listens there. */
#include <paths.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <syslog.h>
#include <time.h>
#include <unistd.h>

#include "../syscall.h"

static const char *identity;
static int options;
static int default_facility = LOG_USER;
static int level_mask = LOG_UPTO(LOG_DEBUG);

LIBC void openlog(const char *name, int flags, int facility) {
  if (name) identity = name;
  options = flags;
  if (facility != 0 && !(facility & ~LOG_FACMASK)) default_facility = facility;
}

LIBC void closelog(void) {
  identity = NULL;
}

LIBC int setlogmask(int mask) {
  int old = level_mask;
  if (mask != 0) level_mask = mask;
  return old;
}

static void send_record(const char *record, size_t length) {
  static const struct sockaddr_un logger = {AF_UNIX, _PATH_LOG};
  int fd = SYSCALL_RAW(socket, AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
  if (fd < 0) return;
  SYSCALL_RAW(sendto, fd, record, length, MSG_NOSIGNAL, &logger, sizeof logger);
  SYSCALL_RAW(close, fd);
}

static void log_text(int priority, const char *text) {
  char stamp[sizeof "Jan 31 23:59:59"], pid[sizeof "[2147483647]"] = "", *record;
  time_t now = time(NULL);
  strftime(stamp, sizeof stamp, "%b %e %T", localtime_r(&now, &(struct tm){0}));
  if (options & LOG_PID) sprintf(pid, "[%d]", getpid());
  const char *name = identity ? identity : program_invocation_short_name;
  int header_length;
  int length = asprintf(&record, "<%d>%s %n%s%s: %s", priority, stamp, &header_length, name, pid, text);
  if (length < 0) return;
  if (options & LOG_PERROR) dprintf(STDERR_FILENO, record[length - 1] == '\n' ? "%s" : "%s\n", record + header_length);
  send_record(record, length);
  free(record);
}

LIBC void vsyslog(int priority, const char *format, va_list values) {
  int error = errno;
  char *text;
  if (!(level_mask & LOG_MASK(LOG_PRI(priority))) || vasprintf(&text, format, values) < 0) return;
  int facility = priority & LOG_FACMASK;
  log_text(LOG_MAKEPRI(facility ? facility : default_facility, LOG_PRI(priority)), text);
  free(text);
  errno = error;
}

LIBC void syslog(int priority, const char *format, ...) {
  va_list values;
  va_start(values, format);
  vsyslog(priority, format, values);
  va_end(values);
}
