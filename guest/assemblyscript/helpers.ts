/** The few things that every program would otherwise write for itself. */
import { read, write } from "../../dist/assemblyscript/calls";
import { EINTR } from "../../dist/assemblyscript/constants";
import * as raw from "../../dist/assemblyscript/raw";

const COUNT = memory.data(8, 8);

/** Passes a result through, and aborts if it is an error. */
export function check<T>(result: T, doing: string = "a call"): T {
  if (result < 0) throw new Error(`${doing} failed with errno ${-i32(result)}`);
  return result;
}

/** Reads an eventfd or a timerfd. Returns the count, which stops at `i64.MAX_VALUE`, or a negative errno. */
export function readCount(fd: i32): i64 {
  const result = raw.read(fd, COUNT, 8);
  return result < 0 ? i64(result) : i64(min<u64>(load<u64>(COUNT), i64.MAX_VALUE));
}

/** Adds to an eventfd. Returns 0 or a negative errno. */
export function writeCount(fd: i32, count: u64 = 1): i32 {
  store<u64>(COUNT, count);
  return min(raw.write(fd, COUNT, 8), 0);
}

/** One `read`, decoded as UTF-8. Empty at the end, and null on an error. */
export function readText(fd: i32, limit: i32 = 4096): string | null {
  const bytes = new Uint8Array(limit);
  const count = read(fd, bytes);
  if (count < 0) return null;
  return String.UTF8.decodeUnsafe(bytes.dataStart, count);
}

/** Writes all of `text` as UTF-8. Returns 0 or a negative errno. */
export function writeText(fd: i32, text: string): i32 {
  let rest = Uint8Array.wrap(String.UTF8.encode(text));
  do {
    const count = write(fd, rest);
    if (count >= 0) rest = rest.subarray(count);
    else if (count != -EINTR) return count;
  } while (rest.length);
  return 0;
}
