import { EAGAIN, EFAULT, EINVAL, ENOSYS, ERESTARTNOHAND, ERESTARTSYS, ETIMEDOUT } from "../abi/errno";
import {
  FUTEX_CLOCK_REALTIME,
  FUTEX_CMP_REQUEUE,
  FUTEX_PRIVATE_FLAG,
  FUTEX_REQUEUE,
  FUTEX_WAIT,
  FUTEX_WAIT_BITSET,
  FUTEX_WAKE,
  FUTEX_WAKE_BITSET,
} from "../abi/process";
import { Pointer, user } from "../guest/memory";
import { block, setDeadline, setTimeout } from "../task/block";
import { current } from "../task/current";
import { MATCH_ANY, queueOnFutex, wakeFutex } from "../task/futex";
import { time } from "../time/monotonic-clock";
import { updateClocks } from "../time/timekeeping";
import { Clock } from "../time/timer";
import { readTimeout } from "./time-values";

/** For the requeue operations, `timeout` is a count. */
export function sys_futex(word: Pointer, op: i32, value: i32, timeout: Pointer, word2: Pointer, value3: i32): i32 {
  const command = op & ~(FUTEX_PRIVATE_FLAG | FUTEX_CLOCK_REALTIME);
  if (op & FUTEX_CLOCK_REALTIME && command != FUTEX_WAIT_BITSET) return ENOSYS;
  switch (command) {
    case FUTEX_WAIT:
      return wait(word, value, MATCH_ANY, timeout, null);
    case FUTEX_WAIT_BITSET:
      return wait(word, value, value3, timeout, op & FUTEX_CLOCK_REALTIME ? current.realm.wallClock : time.monotonic);
    case FUTEX_WAKE:
    case FUTEX_WAKE_BITSET: {
      const bits = command == FUTEX_WAKE ? MATCH_ANY : u32(value3);
      return !bits || word & 3 ? EINVAL : wakeFutex(word, bits, max(value, 1));
    }
    case FUTEX_REQUEUE:
    case FUTEX_CMP_REQUEUE:
      if (value < 0 || i32(timeout) < 0 || (word | word2) & 3) return EINVAL;
      if (!user.holds(word, 4) || !user.holds(word2, 4)) return EFAULT;
      if (command == FUTEX_CMP_REQUEUE && i32(user.load32(word)) != value3) return EAGAIN;
      return wakeFutex(word, MATCH_ANY, value, word2, timeout);
    default:
      return ENOSYS;
  }
}

/** With a clock, the timeout is a deadline on it. A waker completes the call; other wake-ups bring it back here. */
function wait(word: Pointer, expected: u32, bits: u32, timeoutAddress: Pointer, clock: Clock | null): i32 {
  const timeout = readTimeout(timeoutAddress);
  if (timeout < 0) return i32(timeout);
  if (!bits || word & 3) return EINVAL;
  if (!user.holds(word, 4)) return EFAULT;
  if (current.wait.hasTimedOut) return ETIMEDOUT;
  if (user.load32(word) != expected) return EAGAIN;
  if (clock && timeoutAddress) {
    updateClocks();
    setDeadline(clock, timeout);
  } else {
    setTimeout(timeout);
  }
  if (current.wait.hasTimedOut) return ETIMEDOUT;
  queueOnFutex(current.wait, word, bits);
  return block(timeoutAddress ? ERESTARTNOHAND : ERESTARTSYS);
}
