/** How the host tells the kernel what became of a thread. */
import { raiseFault } from "../signal/deliver";
import { killProcess } from "../signal/send";
import { sys_exit } from "../syscalls/threads";
import { cpu, Mode } from "../task/cpu";
import { current } from "../task/current";
import { Invocation, replaceProgram } from "../task/exec";
import { Thread } from "../task/thread";

/** Describes the image of a process that is new or has just committed an exec, and its thread's strand. */
export function set_image(address: usize, strand: i32, slot: i32, flags: i32, hiddenPages: u32, lowest: u32): void {
  const thread = changetype<Thread>(address);
  const image = thread.process.image;
  thread.strand = strand;
  image.slot = slot;
  image.flags = flags;
  image.hiddenPages = hiddenPages;
  image.lowestAddress = lowest;
}

/** Ends the call that a thread is parked in. */
export function complete(thread: usize, result: i32): void {
  changetype<Thread>(thread).complete(result);
}

/** The program that `load_program` asked for is ready. Returns false if the thread no longer waits for it. */
export function commit_exec(address: usize): bool {
  const thread = changetype<Thread>(address);
  if (thread.process.hasEnded || !thread.wait.held) return false;
  replaceProgram(thread, changetype<Invocation>(thread.wait.held));
  return true;
}

// The rest concern the thread that `schedule` last named, once its code has left the stack.

/** Its first function has returned. */
export function exit_thread(): void {
  sys_exit(0);
}

/** Ends its process with a `wait` status. */
export function terminate(status: i32): void {
  killProcess(current.process, status);
}

/** It has trapped. Returns true if it is to run `__wakefd_fault` now; otherwise its process dies of the signal. */
export function fault(signal: i32, code: i32): bool {
  const thread = current.thread;
  // After a trap in the middle of an unwind or a rewind, there is no telling what state the guest is in.
  if (cpu.mode == Mode.Guest && !thread.isUnwound) return raiseFault(thread, signal, code);
  killProcess(thread.process, signal);
  return false;
}

/** Whether its process has been given its status, so that a trap on the way out is no news. */
export function is_dying(): bool {
  return current.process.hasEnded;
}
