/** What a language runtime needs where Linux would use registers and the stack. */
import { EFAULT, ENOSYS, Errno, OK } from "../abi/errno";
import { Pointer, user } from "../guest/memory";
import { reserve_stack, restore_context, save_context } from "../host";
import { parkWithResult } from "../task/block";
import { chance } from "../task/chance";
import { FUEL_PER_TICK } from "../task/cpu";
import { current } from "../task/current";
import { shouldPreempt, tick } from "../task/scheduler";

export function sys_runtime_attach(signalFlag: Pointer, threadWord: Pointer, lowestAddress: u32): Errno {
  if (!signalFlag || !user.holds(signalFlag, 4) || (threadWord && !user.holds(threadWord, 4))) return EFAULT;
  const image = current.process.image;
  image.signalFlag = signalFlag;
  image.threadWord = threadWord;
  image.lowestAddress = lowestAddress;
  image.flagIsRaised = false;
  user.store32(signalFlag, 0);
  user.select(image);
  return OK;
}

export function sys_context_save(buffer: Pointer, capacity: u32): i32 {
  const error = checkContext(buffer, capacity);
  if (error) return error;
  save_context(buffer, capacity);
  return parkWithResult(0);
}

export function sys_context_restore(buffer: Pointer, size: u32): Errno {
  const error = checkContext(buffer, size);
  if (error) return error;
  restore_context(buffer, size);
  return parkWithResult(0);
}

export function sys_safepoint(): i32 {
  tick();
  const fuel = chance.shorten(FUEL_PER_TICK);
  return shouldPreempt(current.thread) ? parkWithResult(fuel) : fuel;
}

function checkContext(buffer: Pointer, size: u32): Errno {
  if (!current.process.image.canUnwind) return ENOSYS;
  reserve_stack();
  return user.holds(buffer, size) ? OK : EFAULT;
}
