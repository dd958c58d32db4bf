/* The names of calls, for syscall(2). */
#pragma once

#include <asm/unistd.h>
#include <unistd.h>

#define SYS_read __NR_read
#define SYS_write __NR_write
#define SYS_open __NR_open
#define SYS_close __NR_close
#define SYS_fstat __NR_fstat
#define SYS_poll __NR_poll
#define SYS_lseek __NR_lseek
#define SYS_rt_sigprocmask __NR_rt_sigprocmask
#define SYS_ioctl __NR_ioctl
#define SYS_pread64 __NR_pread64
#define SYS_pwrite64 __NR_pwrite64
#define SYS_readv __NR_readv
#define SYS_writev __NR_writev
#define SYS_pipe __NR_pipe
#define SYS_select __NR_select
#define SYS_sched_yield __NR_sched_yield
#define SYS_dup __NR_dup
#define SYS_dup2 __NR_dup2
#define SYS_pause __NR_pause
#define SYS_nanosleep __NR_nanosleep
#define SYS_getitimer __NR_getitimer
#define SYS_alarm __NR_alarm
#define SYS_setitimer __NR_setitimer
#define SYS_getpid __NR_getpid
#define SYS_sendfile __NR_sendfile
#define SYS_socket __NR_socket
#define SYS_connect __NR_connect
#define SYS_accept __NR_accept
#define SYS_sendto __NR_sendto
#define SYS_recvfrom __NR_recvfrom
#define SYS_sendmsg __NR_sendmsg
#define SYS_recvmsg __NR_recvmsg
#define SYS_shutdown __NR_shutdown
#define SYS_bind __NR_bind
#define SYS_listen __NR_listen
#define SYS_getsockname __NR_getsockname
#define SYS_getpeername __NR_getpeername
#define SYS_socketpair __NR_socketpair
#define SYS_setsockopt __NR_setsockopt
#define SYS_getsockopt __NR_getsockopt
#define SYS_clone __NR_clone
#define SYS_fork __NR_fork
#define SYS_execve __NR_execve
#define SYS_exit __NR_exit
#define SYS_wait4 __NR_wait4
#define SYS_kill __NR_kill
#define SYS_uname __NR_uname
#define SYS_fcntl __NR_fcntl
#define SYS_fsync __NR_fsync
#define SYS_fdatasync __NR_fdatasync
#define SYS_ftruncate __NR_ftruncate
#define SYS_getcwd __NR_getcwd
#define SYS_chdir __NR_chdir
#define SYS_fchdir __NR_fchdir
#define SYS_umask __NR_umask
#define SYS_gettimeofday __NR_gettimeofday
#define SYS_getrlimit __NR_getrlimit
#define SYS_getrusage __NR_getrusage
#define SYS_times __NR_times
#define SYS_getuid __NR_getuid
#define SYS_getgid __NR_getgid
#define SYS_setuid __NR_setuid
#define SYS_setgid __NR_setgid
#define SYS_geteuid __NR_geteuid
#define SYS_getegid __NR_getegid
#define SYS_setpgid __NR_setpgid
#define SYS_getppid __NR_getppid
#define SYS_getpgrp __NR_getpgrp
#define SYS_setsid __NR_setsid
#define SYS_setreuid __NR_setreuid
#define SYS_setregid __NR_setregid
#define SYS_getgroups __NR_getgroups
#define SYS_setgroups __NR_setgroups
#define SYS_setresuid __NR_setresuid
#define SYS_getresuid __NR_getresuid
#define SYS_setresgid __NR_setresgid
#define SYS_getresgid __NR_getresgid
#define SYS_getpgid __NR_getpgid
#define SYS_getsid __NR_getsid
#define SYS_capget __NR_capget
#define SYS_capset __NR_capset
#define SYS_rt_sigpending __NR_rt_sigpending
#define SYS_rt_sigtimedwait __NR_rt_sigtimedwait
#define SYS_rt_sigqueueinfo __NR_rt_sigqueueinfo
#define SYS_rt_sigsuspend __NR_rt_sigsuspend
#define SYS_sigaltstack __NR_sigaltstack
#define SYS_sched_setparam __NR_sched_setparam
#define SYS_sched_getparam __NR_sched_getparam
#define SYS_sched_setscheduler __NR_sched_setscheduler
#define SYS_sched_getscheduler __NR_sched_getscheduler
#define SYS_prctl __NR_prctl
#define SYS_setrlimit __NR_setrlimit
#define SYS_gettid __NR_gettid
#define SYS_tkill __NR_tkill
#define SYS_futex __NR_futex
#define SYS_io_setup __NR_io_setup
#define SYS_io_destroy __NR_io_destroy
#define SYS_io_getevents __NR_io_getevents
#define SYS_io_submit __NR_io_submit
#define SYS_epoll_create __NR_epoll_create
#define SYS_getdents64 __NR_getdents64
#define SYS_set_tid_address __NR_set_tid_address
#define SYS_fadvise64 __NR_fadvise64
#define SYS_timer_create __NR_timer_create
#define SYS_timer_settime __NR_timer_settime
#define SYS_timer_gettime __NR_timer_gettime
#define SYS_timer_getoverrun __NR_timer_getoverrun
#define SYS_timer_delete __NR_timer_delete
#define SYS_clock_settime __NR_clock_settime
#define SYS_clock_gettime __NR_clock_gettime
#define SYS_clock_getres __NR_clock_getres
#define SYS_clock_nanosleep __NR_clock_nanosleep
#define SYS_exit_group __NR_exit_group
#define SYS_epoll_wait __NR_epoll_wait
#define SYS_epoll_ctl __NR_epoll_ctl
#define SYS_tgkill __NR_tgkill
#define SYS_waitid __NR_waitid
#define SYS_openat __NR_openat
#define SYS_mkdirat __NR_mkdirat
#define SYS_mknodat __NR_mknodat
#define SYS_fchownat __NR_fchownat
#define SYS_newfstatat __NR_newfstatat
#define SYS_unlinkat __NR_unlinkat
#define SYS_linkat __NR_linkat
#define SYS_symlinkat __NR_symlinkat
#define SYS_readlinkat __NR_readlinkat
#define SYS_pselect6 __NR_pselect6
#define SYS_ppoll __NR_ppoll
#define SYS_utimensat __NR_utimensat
#define SYS_epoll_pwait __NR_epoll_pwait
#define SYS_signalfd __NR_signalfd
#define SYS_timerfd_create __NR_timerfd_create
#define SYS_eventfd __NR_eventfd
#define SYS_fallocate __NR_fallocate
#define SYS_timerfd_settime __NR_timerfd_settime
#define SYS_timerfd_gettime __NR_timerfd_gettime
#define SYS_accept4 __NR_accept4
#define SYS_signalfd4 __NR_signalfd4
#define SYS_eventfd2 __NR_eventfd2
#define SYS_epoll_create1 __NR_epoll_create1
#define SYS_dup3 __NR_dup3
#define SYS_pipe2 __NR_pipe2
#define SYS_preadv __NR_preadv
#define SYS_pwritev __NR_pwritev
#define SYS_rt_tgsigqueueinfo __NR_rt_tgsigqueueinfo
#define SYS_recvmmsg __NR_recvmmsg
#define SYS_prlimit64 __NR_prlimit64
#define SYS_sendmmsg __NR_sendmmsg
#define SYS_getcpu __NR_getcpu
#define SYS_kcmp __NR_kcmp
#define SYS_renameat2 __NR_renameat2
#define SYS_getrandom __NR_getrandom
#define SYS_memfd_create __NR_memfd_create
#define SYS_membarrier __NR_membarrier
#define SYS_copy_file_range __NR_copy_file_range
#define SYS_statx __NR_statx
#define SYS_pidfd_send_signal __NR_pidfd_send_signal
#define SYS_io_uring_setup __NR_io_uring_setup
#define SYS_io_uring_enter __NR_io_uring_enter
#define SYS_io_uring_register __NR_io_uring_register
#define SYS_pidfd_open __NR_pidfd_open
#define SYS_clone3 __NR_clone3
#define SYS_close_range __NR_close_range
#define SYS_faccessat2 __NR_faccessat2
#define SYS_epoll_pwait2 __NR_epoll_pwait2
#define SYS_fchmodat2 __NR_fchmodat2

#define __SYS_NEEDS_FILES(n) \
  ((n) == SYS_open || (n) == SYS_openat || (n) == SYS_newfstatat || (n) == SYS_faccessat2 || \
   (n) == SYS_mkdirat || (n) == SYS_mknodat || (n) == SYS_unlinkat || (n) == SYS_renameat2 || \
   (n) == SYS_linkat || (n) == SYS_symlinkat || (n) == SYS_readlinkat || (n) == SYS_utimensat || \
   (n) == SYS_fchmodat2 || (n) == SYS_fchownat || (n) == SYS_chdir || (n) == SYS_fchdir || \
   (n) == SYS_getcwd || (n) == SYS_getdents64 || (n) == SYS_ftruncate || (n) == SYS_fsync || \
   (n) == SYS_fdatasync || (n) == SYS_fadvise64 || (n) == SYS_fallocate || (n) == SYS_sendfile)

/* A call with any other constant number takes this overload, so that the program imports no path call. */
__BEGIN_DECLS
long syscall(long __number, ...) __asm__("__syscall_fileless")
    __attribute__((__overloadable__, __enable_if__(!__SYS_NEEDS_FILES(__number), "")));
__END_DECLS
