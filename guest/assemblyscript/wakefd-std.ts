/** The parts of AssemblyScript's standard library that would need JavaScript. asconfig.json puts these in their place. */
import { Date as StandardDate } from "date";
import {
  CLOCK_MONOTONIC,
  CLOCK_REALTIME,
  check,
  clock_gettime,
  exit_group,
  getpid,
  getrandom,
  kill,
  SIGABRT,
  Timespec,
  writeText,
} from "wakefd/guest/assemblyscript";
import * as wasi from "wakefd/guest/assemblyscript/wasi_snapshot_preview1";

function timeOn(clock: i32): Timespec {
  const time = new Timespec();
  clock_gettime(clock, time);
  return time;
}

function strings(areArguments: bool): string[] {
  const sizes = new Uint32Array(2);
  if (areArguments) wasi.args_sizes_get(sizes.dataStart, sizes.dataStart + 4);
  else wasi.environ_sizes_get(sizes.dataStart, sizes.dataStart + 4);
  const pointers = new Uint32Array(sizes[0]);
  const text = new Uint8Array(sizes[1]);
  if (areArguments) wasi.args_get(pointers.dataStart, text.dataStart);
  else wasi.environ_get(pointers.dataStart, text.dataStart);
  return String.UTF8.decode(text.buffer).split("\0").slice(0, pointers.length);
}

function environment(): Map<string, string> {
  const variables = new Map<string, string>();
  const entries = strings(false);
  for (let index = 0; index < entries.length; index++) {
    const equals = entries[index].indexOf("=");
    variables.set(entries[index].slice(0, equals), entries[index].slice(equals + 1));
  }
  return variables;
}

export class wakefd_process {
  @lazy static readonly argv: string[] = strings(true);
  @lazy static readonly env: Map<string, string> = environment();
  @lazy static exitCode: i32 = 0;

  static exit(code: i32 = wakefd_process.exitCode): void {
    exit_group(code);
  }

  static time(): i64 {
    return wakefd_Date.now();
  }

  static hrtime(): u64 {
    const time = timeOn(CLOCK_MONOTONIC);
    return time.sec * 1_000_000_000 + time.nsec;
  }
}

export namespace wakefd_console {
  export function log(message: string = ""): void {
    writeText(1, `${message}\n`);
  }

  export function error(message: string = ""): void {
    writeText(2, `${message}\n`);
  }

  export function info(message: string = ""): void {
    log(message);
  }

  export function debug(message: string = ""): void {
    log(message);
  }

  export function warn(message: string = ""): void {
    error(message);
  }

  export function assert<T>(condition: T, message: string = ""): void {
    if (!condition) error(`Assertion failed: ${message}`);
  }
}

export class wakefd_Date extends StandardDate {
  static now(): i64 {
    return i64(timeOn(CLOCK_REALTIME).milliseconds);
  }
}

export namespace wakefd_performance {
  export function now(): f64 {
    return timeOn(CLOCK_MONOTONIC).milliseconds;
  }
}

export namespace wakefd_crypto {
  export function getRandomValues(array: Uint8Array): void {
    for (let done = 0; done < array.length; ) done += check(getrandom(array.subarray(done), 0));
  }
}

export function wakefd_seed(): f64 {
  const bits = new Uint64Array(1);
  getrandom(bits, 0);
  return f64(bits[0] | 1);
}

export function wakefd_trace(
  message: string,
  count: i32 = 0,
  a: f64 = 0,
  b: f64 = 0,
  c: f64 = 0,
  d: f64 = 0,
  e: f64 = 0,
): void {
  const values: f64[] = [a, b, c, d, e];
  wakefd_console.error(`trace: ${message}${count ? " " : ""}${values.slice(0, count).join(", ")}`);
}

let isAborting = false;

export function wakefd_abort(
  message: string | null = null,
  file: string | null = null,
  line: u32 = 0,
  column: u32 = 0,
): void {
  // With no memory left, making the message aborts again.
  if (!isAborting) {
    isAborting = true;
    wakefd_console.error(`${file ? file : "?"}:${line}:${column}: ${message ? message : "aborted"}`);
  }
  kill(getpid(), SIGABRT);
  unreachable();
}
