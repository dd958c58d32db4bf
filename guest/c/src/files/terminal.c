/* Terminal settings. */
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include "../syscall.h"

LIBC int tcgetattr(int fd, struct termios *settings) {
  return SYSCALL(ioctl, fd, TCGETS, settings);
}

LIBC int tcsetattr(int fd, int when, const struct termios *settings) {
  if (when < TCSANOW || when > TCSAFLUSH) return __wakefd_fail(EINVAL);
  return SYSCALL(ioctl, fd, TCSETS + when, (void *)settings);
}

LIBC int tcdrain(int fd) {
  return SYSCALL_CANCEL(ioctl, fd, TCSBRK, (void *)1);
}

LIBC int tcflush(int fd, int queue) {
  return SYSCALL(ioctl, fd, TCFLSH, (void *)queue);
}

LIBC pid_t tcgetpgrp(int fd) {
  pid_t group;
  return SYSCALL(ioctl, fd, TIOCGPGRP, &group) < 0 ? -1 : group;
}

LIBC int tcsetpgrp(int fd, pid_t group) {
  return SYSCALL(ioctl, fd, TIOCSPGRP, &group);
}

LIBC void cfmakeraw(struct termios *settings) {
  settings->c_lflag &= ~(ICANON | ISIG | IEXTEN | ECHO | ECHONL);
  settings->c_iflag &= ~(ICRNL | IGNCR | INLCR | IXON | ISTRIP | PARMRK | BRKINT | IGNBRK);
  settings->c_oflag &= ~OPOST;
  settings->c_cflag = (settings->c_cflag & ~(CSIZE | PARENB)) | CS8;
  settings->c_cc[VMIN] = 1;
  settings->c_cc[VTIME] = 0;
}

LIBC speed_t cfgetospeed(const struct termios *settings) {
  return settings->c_cflag & CBAUD;
}

LIBC speed_t cfgetispeed(const struct termios *settings) {
  return cfgetospeed(settings);
}

LIBC int cfsetospeed(struct termios *settings, speed_t speed) {
  if (speed & ~CBAUD) return __wakefd_fail(EINVAL);
  settings->c_cflag = (settings->c_cflag & ~CBAUD) | speed;
  return 0;
}

/* An input speed of zero means "as the output". */
LIBC int cfsetispeed(struct termios *settings, speed_t speed) {
  return speed == B0 ? 0 : cfsetospeed(settings, speed);
}
