import { expect } from "vitest";
import type { RunningKernel } from "../../host/runtime/kernel.js";
import { prepare } from "../../host/prepare/prepare.js";
import { wat } from "../prepare/wat.js";
import { outcomeOf } from "../support/kernel.js";

/**
 * Puts a word into a pipe and waits in epoll for its input to end. Then it prints the word, and exits with a count of
 * all that is not as it left it.
 */
const module = prepare(
  wat(`
  (import "wakefd_v1" "pipe2" (func $pipe2 (param i32 i32) (result i32)))
  (import "wakefd_v1" "read" (func $read (param i32 i32 i32) (result i32)))
  (import "wakefd_v1" "write" (func $write (param i32 i32 i32) (result i32)))
  (import "wakefd_v1" "epoll_create1" (func $epoll_create1 (param i32) (result i32)))
  (import "wakefd_v1" "epoll_ctl" (func $epoll_ctl (param i32 i32 i32 i32) (result i32)))
  (import "wakefd_v1" "epoll_wait" (func $epoll_wait (param i32 i32 i32 i32) (result i32)))
  (import "wakefd_v1" "getpgid" (func $getpgid (param i32) (result i32)))
  (import "wakefd_v1" "getpid" (func $getpid (result i32)))
  (import "wakefd_v1" "sched_getscheduler" (func $sched_getscheduler (param i32) (result i32)))
  (import "wakefd_v1" "exit_group" (func $exit_group (param i32) (result i32)))
  (memory 1)
  (data (i32.const 16) "\\01")
  (data (i32.const 32) "unharmed")
  (global $faults (mut i32) (i32.const 0))
  (func $expect (param i32 i32)
    (global.set $faults (i32.add (global.get $faults) (i32.ne (local.get 0) (local.get 1)))))
  (func (export "_start") (local $at i32)
    (call $expect (call $pipe2 (i32.const 8) (i32.const 0)) (i32.const 0))
    (call $expect (call $write (i32.const 4) (i32.const 32) (i32.const 8)) (i32.const 8))
    (call $expect (call $epoll_create1 (i32.const 0)) (i32.const 5))
    (call $expect (call $epoll_ctl (i32.const 5) (i32.const 1) (i32.const 0) (i32.const 16)) (i32.const 0))
    (call $expect (call $write (i32.const 2) (i32.const 32) (i32.const 1)) (i32.const 1))
    (call $expect (call $epoll_wait (i32.const 5) (i32.const 48) (i32.const 1) (i32.const -1)) (i32.const 1))
    (call $expect (call $write (i32.const 1) (i32.const 64) (call $read (i32.const 3) (i32.const 64) (i32.const 64))) (i32.const 8))
    (call $expect (call $getpgid (i32.const 0)) (call $getpid))
    (call $expect (call $sched_getscheduler (i32.const 0)) (i32.const 0))
    (local.set $at (i32.const 128))
    (loop $scan
      (call $expect (i64.eqz (i64.load (local.get $at))) (i32.const 1))
      (br_if $scan (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 8))) (i32.const 65536))))
    (drop (call $exit_group (i32.ne (global.get $faults) (i32.const 0)))))`),
).then((bytes) => new WebAssembly.Module(bytes as Uint8Array<ArrayBuffer>));

export interface Bystander {
  readonly pid: number;
  expectUnharmed(): Promise<void>;
}

/** Starts a guest with state of its own in the kernel, and waits until it has set that up. */
export async function startBystander(kernel: RunningKernel): Promise<Bystander> {
  const child = await kernel.spawn(await module);
  const ready = child.stderr.getReader();
  await ready.read();
  ready.releaseLock();
  return {
    pid: child.pid,
    async expectUnharmed() {
      await child.stdin.close();
      expect(await outcomeOf(child)).toEqual({ stdout: "unharmed", stderr: "", code: 0, signal: null });
    },
  };
}
