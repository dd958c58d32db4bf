/** The structs of docs/abi.md, as strace prints them. */
import { signalsOf } from "../abi/signal-set.js";
import { signalName } from "../abi/signals.js";
import { hex, names } from "./constants.js";
import { array, type GuestMemory, pointer } from "./guest-memory.js";

const SIGCHLD = 17;
const SI_TIMER = -2;
const SI_QUEUE = -1;
const CLD_EXITED = 1;
const SIGEV_THREAD_ID = 4;
const S_IFMT = 0o170000;
const S_IFCHR = 0o20000;
const RLIM_INFINITY = 2n ** 64n - 1n;
const STOPPED = 0x7f;
const CONTINUED = 0xffff;
const SPECIAL_TIMES: Readonly<Record<number, string | undefined>> = {
  [2 ** 30 - 1]: "UTIME_NOW",
  [2 ** 30 - 2]: "UTIME_OMIT",
};

export function signal(number: number): string {
  return number >= 1 && number <= 64 ? signalName(number) : String(number);
}

/** A set with most signals in it is shown by those that it lacks. */
export function sigset(memory: GuestMemory, address: number): string {
  const set = memory.u64(address);
  const show = (members: bigint): string =>
    `[${signalsOf(members)
      .map((name) => name.slice(3))
      .join(" ")}]`;
  return signalsOf(set).length > 42 ? `~${show(~set)}` : show(set);
}

export function sigaction(memory: GuestMemory, address: number): string {
  const handler = memory.u32(address);
  const flags = names.actionFlags(memory.i32(address + 4));
  return `{sa_handler=${["SIG_DFL", "SIG_IGN"][handler] ?? hex(handler)}, sa_mask=${sigset(memory, address + 8)}, sa_flags=${flags}}`;
}

/** The fields of a siginfo up to the sender's pid. */
export function signalOrigin(number: number, code: number, pid: number): string {
  const isChild = number === SIGCHLD && code > 0 && code < 0x80;
  const fields = `si_signo=${signal(number)}, si_code=${(isChild ? names.childCode : names.signalCode)(code)}`;
  return isChild || (code <= 0 && code !== SI_TIMER) ? `${fields}, si_pid=${pid}` : fields;
}

export function siginfo(memory: GuestMemory, address: number): string {
  const [number, , code, pid, uid, value, userTime, systemTime] = [0, 1, 2, 3, 4, 5, 6, 7].map((word) =>
    memory.i32(address + word * 4),
  );
  if (!number) return "{}";
  const fields = [signalOrigin(number, code, pid)];
  if (fields[0].includes("si_pid")) fields.push(`si_uid=${uid}`);
  if (fields[0].includes("CLD_")) {
    fields.push(
      `si_status=${code === CLD_EXITED ? value : signal(value)}, si_utime=${userTime}, si_stime=${systemTime}`,
    );
  }
  if (code === SI_TIMER) fields.push(`si_timerid=${pid}, si_overrun=${uid}`);
  if (code === SI_TIMER || code === SI_QUEUE) fields.push(`si_int=${value}, si_ptr=${pointer(value)}`);
  return `{${fields.join(", ")}}`;
}

export function sigevent(memory: GuestMemory, address: number): string {
  const [value, number, notify, tid] = [0, 4, 8, 12].map((offset) => memory.i32(address + offset));
  const thread = notify === SIGEV_THREAD_ID ? `, sigev_notify_thread_id=${tid}` : "";
  const carried = value ? `sigev_value={sival_int=${value}, sival_ptr=${hex(value)}}, ` : "";
  return `{${carried}sigev_signo=${signal(number)}, sigev_notify=${names.notification(notify)}${thread}}`;
}

export function timespec(memory: GuestMemory, address: number): string {
  return `{tv_sec=${memory.i64(address)}, tv_nsec=${memory.i32(address + 8)}}`;
}

export function fileTime(memory: GuestMemory, address: number): string {
  return SPECIAL_TIMES[memory.i32(address + 8)] ?? timespec(memory, address);
}

export function rusage(memory: GuestMemory, address: number): string {
  return `{ru_utime=${timeval(memory, address)}, ru_stime=${timeval(memory, address + 16)}, ...}`;
}

export function signalStack(memory: GuestMemory, address: number): string {
  const flags = names.stackFlags(memory.i32(address + 4));
  return `{ss_sp=${pointer(memory.u32(address))}, ss_flags=${flags}, ss_size=${memory.u32(address + 8)}}`;
}

export function timeval(memory: GuestMemory, address: number): string {
  return `{tv_sec=${memory.i64(address)}, tv_usec=${memory.i64(address + 8)}}`;
}

export function itimerspec(memory: GuestMemory, address: number): string {
  return `{it_interval=${timespec(memory, address)}, it_value=${timespec(memory, address + 16)}}`;
}

export function itimerval(memory: GuestMemory, address: number): string {
  return `{it_interval=${timeval(memory, address)}, it_value=${timeval(memory, address + 16)}}`;
}

export function epollEvent(memory: GuestMemory, address: number): string {
  return `{events=${names.epollEvents(memory.i32(address))}, data={u32=${memory.u32(address + 8)}, u64=${memory.u64(address + 8)}}}`;
}

export function stat(memory: GuestMemory, address: number): string {
  const mode = memory.u32(address + 24);
  const size = (mode & S_IFMT) === S_IFCHR ? "" : ` st_size=${memory.i64(address + 48)},`;
  return `{st_mode=${names.mode(mode)},${size} ...}`;
}

export function status(memory: GuestMemory, address: number): string {
  const value = memory.i32(address);
  if (value === CONTINUED) return "[{WIFCONTINUED(s)}]";
  if ((value & 0xff) === STOPPED) return `[{WIFSTOPPED(s) && WSTOPSIG(s) == ${signal(value >> 8)}}]`;
  if (value & 0x7f) return `[{WIFSIGNALED(s) && WTERMSIG(s) == ${signal(value & 0x7f)}}]`;
  return `[{WIFEXITED(s) && WEXITSTATUS(s) == ${value >> 8}}]`;
}

export function rlimit(memory: GuestMemory, address: number): string {
  const show = (limit: bigint): string => {
    if (limit === RLIM_INFINITY) return "RLIM64_INFINITY";
    return limit > 1024n && limit % 1024n === 0n ? `${limit / 1024n}*1024` : String(limit);
  };
  return `{rlim_cur=${show(memory.u64(address))}, rlim_max=${show(memory.u64(address + 8))}}`;
}

/** Only the first `filled` bytes hold data. */
export function iovecs(memory: GuestMemory, address: number, count: number, filled: number): string {
  let left = filled;
  return array(count, (index) => {
    const length = memory.u32(address + index * 8 + 4);
    const shown = Math.min(length, left);
    left -= shown;
    return `{iov_base=${memory.buffer(memory.u32(address + index * 8), shown)}, iov_len=${length}}`;
  });
}

/** The descriptors below `count` that are in an fd_set. */
export function fdSet(memory: GuestMemory, address: number, count: number): string {
  const members: number[] = [];
  for (const [index, byte] of memory.bytes(address, Math.ceil(count / 8)).entries()) {
    for (let bit = 0; byte >> bit; bit++)
      if (byte & (1 << bit) && index * 8 + bit < count) members.push(index * 8 + bit);
    if (members.length > 1024) break;
  }
  return array(members.length, (index) => String(members[index]), " ");
}

/** How many pointers come before the null one. */
export function vectorLength(memory: GuestMemory, address: number): number {
  let count = 0;
  while (memory.u32(address + count * 4)) count++;
  return count;
}
