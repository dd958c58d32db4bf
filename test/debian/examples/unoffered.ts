/** Examples that cannot work here, each with what stops it. */
import { run, type Session } from "../sessions.js";

/** They fail to compile or link, with a message that holds this name. */
export const notBuilt: Record<string, string> = {
  "clone.2": "clone",
  "copy_file_range.2": "copy_file_range",
  "futex.2": "_Atomic",
  "getdents.2": "SYS_getdents",
  "ioctl_fat.2/toggle_fat_archive_flag": "msdos_fs.h",
  "ioctl_fat.2/display_fat_volume_id": "msdos_fs.h",
  "ioctl_fat.2/ioctl_fat": "msdos_fs.h",
  "ioctl_ns.2": "nsfs.h",
  "ioctl_tty.2/tiocmget": "TIOCMGET",
  "ioctl_tty.2/tcgets": "termbits.h",
  "kcmp.2": "kcmp.h",
  "listxattr.2": "xattr.h",
  "membarrier.2": "mfence",
  "memfd_create.2/t_memfd_create": "memfd_create",
  "memfd_create.2/t_get_seals": "F_GET_SEALS",
  "mount_setattr.2": "mount.h",
  "msgop.2": "ipc.h",
  "open_by_handle_at.2/t_name_to_handle_at": "name_to_handle_at",
  "open_by_handle_at.2/t_open_by_handle_at": "open_by_handle_at",
  "perf_event_open.2": "perf_event.h",
  "pivot_root.2": "mount.h",
  "process_vm_readv.2": "process_vm_readv",
  "seccomp.2": "audit.h",
  "seccomp_unotify.2": "audit.h",
  "semget.2": "ipc.h",
  "setns.2": "setns",
  "shmop.2/svshm_string_read": "ipc.h",
  "shmop.2/svshm_string_write": "sem.h",
  "sysctl.2": "sysctl.h",
  "tee.2": "splice",
  "unshare.2": "CLONE_NEWNS",
  "backtrace.3": "execinfo.h",
  "dl_iterate_phdr.3": "link.h",
  "dlinfo.3": "link.h",
  "dlopen.3": "lib-names.h",
  "end.3": "etext",
  "envz_add.3": "envz.h",
  "getaddrinfo_a.3/sync": "getaddrinfo_a",
  "getaddrinfo_a.3/async": "getaddrinfo_a",
  "getutent.3": "utmp.h",
  "gnu_get_libc_version.3": "libc-version.h",
  "makecontext.3": "makecontext",
  "mallinfo.3": "mallinfo2",
  "malloc_info.3": "malloc_info",
  "mallopt.3": "mallopt",
  "mcheck.3": "mcheck.h",
  "mq_getattr.3": "mq_open",
  "mq_notify.3": "O_RDONLY",
  "mtrace.3": "mcheck.h",
  "rpmatch.3": "rpmatch",
  "setaliasent.3": "aliases.h",
  "shm_open.3/pshm_ucase_bounce": "shm_open",
  "shm_open.3/pshm_ucase_send": "shm_open",
  "wordexp.3": "wordexp.h",
};

/** They build, and are told so at run time. */
export const refused: Record<string, Session> = {
  "mprotect.2": refusal("mprotect"),
  "pidfd_open.2": refusal("pidfd_open", "2"),
  "pidfd_send_signal.2": refusal("pidfd_send_signal", "self", "0"),
};

function refusal(call: string, ...args: string[]): Session {
  return {
    steps: run(...args),
    matches: new RegExp(`${call}: Function not implemented\\n\\[exit 1\\]\\n$`),
    wakefdOnly: "Linux has the call",
  };
}
