/** For a guest that another WASI runtime starts, and whose exports the application calls when it likes. */
import { ENOMEM, Errno } from "../abi/errno";
import { POLLIN } from "../abi/poll";
import { drop, share } from "../base/shared";
import { Pointer } from "../guest/memory";
import { killProcess } from "../signal/send";
import { cpu, Mode } from "../task/cpu";
import { current } from "../task/current";
import { Invocation } from "../task/exec";
import { scheduler } from "../task/scheduler";
import { Thread } from "../task/thread";

export function guest_is_running(): bool {
  return cpu.mode == Mode.Guest;
}

/** The running thread goes to sleep outside any call, and the host has the processor. */
export function rest_thread(): void {
  current.thread.isAsleep = true;
  cpu.mode = Mode.Stopped;
  cpu.image = null;
  cpu.countdown = -1;
}

/** Makes the next `schedule` give the host its turn. */
export function want_turn(): void {
  scheduler.hostWantsTurn = true;
}

export function rouse_thread(thread: usize): void {
  changetype<Thread>(thread).wake();
}

/** As `terminate`, for a thread that need not be running. */
export function end_process(thread: usize, status: i32): void {
  killProcess(changetype<Thread>(thread).process, status);
}

/** Replaces the arguments and environment of a process that has not read them yet. */
export function set_invocation(thread: usize, argv: Pointer, envp: Pointer): Errno {
  const invocation = Invocation.read(argv, envp);
  if (!invocation) return ENOMEM;
  const process = changetype<Thread>(thread).process;
  const error = invocation.error;
  if (!error) {
    drop(process.args);
    drop(process.environment);
    process.args = share(invocation.args);
    process.environment = share(invocation.environment);
  }
  drop(invocation);
  return error;
}

/** Whether a thread or an epoll set waits on the file of one of the host's descriptors, which has nothing to read. */
export function is_starved(fd: i32): bool {
  const file = current.hostThread.process.descriptors.get(fd)!;
  return !file.waiters.isEmpty && !(file.poll() & POLLIN);
}
