/** Like every `wasi_` function, these return a Linux errno, which the gate translates. */
import { cpu } from "../../task/cpu";
import { EFAULT, EINVAL, Errno, OK } from "../../abi/errno";
import { WASI_CLOCK_COUNT } from "../../abi/wasi";
import { Blob } from "../../base/blob";
import { Pointer, user } from "../../guest/memory";
import { parkWithRetry } from "../../task/block";
import { current } from "../../task/current";
import { readClock, resolutionOf } from "../clocks";
import { sys_kill } from "../kill";
import { sys_exit_group } from "../processes";
import { sys_getrandom } from "../system";
import { sys_sched_yield } from "../threads";

/** WASI leaves out SIGSTKFLT, so its later signals are one lower than Linux's. */
const FIRST_SHIFTED_SIGNAL = 16;
const LAST_SIGNAL: u32 = 30;

export function wasi_args_sizes_get(count: Pointer, bytes: Pointer): Errno {
  return writeSizes(current.process.args!, count, bytes);
}

export function wasi_args_get(pointers: Pointer, text: Pointer): Errno {
  return writeStrings(current.process.args!, pointers, text);
}

export function wasi_environ_sizes_get(count: Pointer, bytes: Pointer): Errno {
  return writeSizes(current.process.environment!, count, bytes);
}

export function wasi_environ_get(pointers: Pointer, text: Pointer): Errno {
  return writeStrings(current.process.environment!, pointers, text);
}

export function wasi_clock_res_get(id: u32, address: Pointer): Errno {
  return id < WASI_CLOCK_COUNT ? user.write64(address, resolutionOf(id)) : EINVAL;
}

export function wasi_clock_time_get(id: u32, _precision: u64, address: Pointer): Errno {
  return id < WASI_CLOCK_COUNT ? user.write64(address, readClock(id)) : EINVAL;
}

export function wasi_proc_exit(code: i32): Errno {
  return sys_exit_group(code);
}

export function wasi_proc_raise(signal: i32): Errno {
  if (u32(signal) > LAST_SIGNAL) return EINVAL;
  return sys_kill(current.process.pid, signal < FIRST_SHIFTED_SIGNAL ? signal : signal + 1);
}

export function wasi_sched_yield(): Errno {
  return sys_sched_yield();
}

export function wasi_random_get(buffer: Pointer, count: u32): Errno {
  if (!user.holds(buffer, count)) return EFAULT;
  const wait = current.wait;
  const done = wait.progress + sys_getrandom(buffer + wait.progress, count - wait.progress, 0);
  if (u32(done) == count) return OK;
  wait.progress = done;
  return parkWithRetry();
}

function writeSizes(strings: Blob, count: Pointer, bytes: Pointer): Errno {
  return user.write32(count, strings.count) || user.write32(bytes, strings.bytes) ? EFAULT : OK;
}

function writeStrings(strings: Blob, pointers: Pointer, text: Pointer): Errno {
  if (!user.holdsArray(pointers, strings.count, sizeof<Pointer>())) return EFAULT;
  cpu.spend(strings.bytes >> 4);
  const error = user.write(text, strings.data, strings.bytes);
  for (let index: u32 = 0, offset: u32 = 0; !error && index < strings.count; index++) {
    user.store32(pointers + index * sizeof<Pointer>(), text + offset);
    while (load<u8>(strings.data + offset++)) {}
  }
  return error;
}
