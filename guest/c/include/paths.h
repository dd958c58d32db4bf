/* Well-known paths. */
#pragma once

#define _PATH_BSHELL "/bin/sh"
#define _PATH_DEFPATH "/bin:/usr/bin"
#define _PATH_DEV "/dev/"
#define _PATH_DEVNULL "/dev/null"
#define _PATH_LOG "/dev/log"
#define _PATH_TMP "/tmp/"
#define _PATH_TTY "/dev/tty"
