/** Denies calls by binding their imports to stubs, so that an allowed call costs what it always does. */
import type { CallTable } from "../abi/call.js";
import { type CallName, calls } from "../abi/calls.js";
import { errno } from "../abi/errno.js";
import { ABI_MODULE, WASI_MODULE } from "../abi/prepared.js";
import { WakefdError } from "../errors.js";
import type { KernelExports } from "../runtime/kernel-exports.js";
import type { Machine, Observer } from "../runtime/machine.js";

const WASI_EPERM = 63;

/** What any program needs to start, to be preempted, to run a handler and to end. They reach nothing but the caller. */
// biome-ignore format: a table
const ALWAYS_ALLOWED: readonly string[] = [
  "safepoint", "runtime_attach", "signal_take", "context_save", "context_restore", "set_tid_address", "gettid",
  "exit", "exit_group", "proc_exit", "args_get", "args_sizes_get", "environ_get", "environ_sizes_get",
  "fd_fdstat_get", "fd_prestat_get", "fd_prestat_dir_name",
];

/** What comes with a Linux call, since a libc may use any of them for the same job. */
const EQUIVALENTS: Partial<Record<CallName, readonly string[]>> = {
  read: ["readv", "fd_read"],
  write: ["writev", "fd_write"],
  pread64: ["preadv", "fd_pread"],
  pwrite64: ["pwritev", "fd_pwrite"],
  lseek: ["fd_seek", "fd_tell"],
  close: ["fd_close"],
  dup2: ["fd_renumber"],
  fcntl: ["fd_fdstat_set_flags", "fd_fdstat_set_rights"],
  fstat: ["fd_filestat_get"],
  getrandom: ["random_get"],
  poll: ["poll_oneoff"],
  clock_gettime: ["clock_time_get"],
  clock_getres: ["clock_res_get"],
  kill: ["proc_raise"],
  accept4: ["sock_accept"],
  recvmsg: ["sock_recv"],
  sendmsg: ["sock_send"],
  shutdown: ["sock_shutdown"],
  openat: ["path_open"],
  newfstatat: ["path_filestat_get"],
  mkdirat: ["path_create_directory"],
  unlinkat: ["path_unlink_file", "path_remove_directory"],
  renameat2: ["path_rename"],
  linkat: ["path_link"],
  symlinkat: ["path_symlink"],
  readlinkat: ["path_readlink"],
  utimensat: ["path_filestat_set_times", "fd_filestat_set_times"],
  getdents64: ["fd_readdir"],
  ftruncate: ["fd_filestat_set_size"],
  fsync: ["fd_sync"],
  fdatasync: ["fd_datasync"],
  fadvise64: ["fd_advise"],
  fallocate: ["fd_allocate"],
};

export class AllowList {
  readonly #kernel: KernelExports;
  readonly #observer: Observer | undefined;
  readonly #allowed = new Set(ALWAYS_ALLOWED);

  constructor({ kernel, observer }: Machine, names: readonly string[]) {
    if (!Array.isArray(names)) throw new WakefdError("EINVAL", "syscalls must be an array of names");
    this.#kernel = kernel;
    this.#observer = observer;
    for (const name of names) {
      if (!kernel[`sys_${name}`] && !kernel[`wasi_${name}`]) {
        throw new WakefdError("EINVAL", `there is no syscall or WASI function named "${name}"`);
      }
      for (const allowed of [name, ...(EQUIVALENTS[name as CallName] ?? [])]) this.#allowed.add(allowed);
    }
  }

  /** The same imports, with each call that is not allowed failing with EPERM. */
  restrict(imports: WebAssembly.Imports): WebAssembly.Imports {
    const linux = this.#restrict(imports[ABI_MODULE], "sys_", (name) =>
      (calls as CallTable)[name].wide ? BigInt(-errno.EPERM) : -errno.EPERM,
    );
    const wasi = this.#restrict(imports[WASI_MODULE], "wasi_", () => WASI_EPERM);
    return { ...imports, [ABI_MODULE]: linux, [WASI_MODULE]: wasi };
  }

  #restrict(
    imports: WebAssembly.ModuleImports,
    prefix: string,
    failureOf: (name: string) => number | bigint,
  ): WebAssembly.ModuleImports {
    const restricted = { ...imports };
    for (const name of Object.keys(restricted)) {
      if (this.#allowed.has(name) || !this.#kernel[prefix + name]) continue;
      const failure = failureOf(name);
      const deny = (): number | bigint => failure;
      restricted[name] = this.#observer?.wrap(prefix + name, deny) ?? deny;
    }
    return restricted;
  }
}
