import type { calls } from "../abi/calls.js";
import type { FileExports } from "../files/request.js";

type Calls = typeof calls;

/** The `wakefd_v1` calls. An `offset` argument and a wide result are bigints. */
export type Syscalls = {
  readonly [Name in keyof Calls as `sys_${Name}`]: (
    ...args: (number | bigint)[]
  ) => Calls[Name] extends { wide: true } ? bigint : number;
};

/** What only the host may call; assembly/control describes each. Threads and realms are kernel addresses. */
export interface Control {
  readonly memory: WebAssembly.Memory;
  readonly table: WebAssembly.Table;
  readonly put512: WebAssembly.ExportValue;

  boot(slot: number, wallTime: number): number;
  schedule(): number;
  next_deadline(): number;
  enter_host(): number;
  leave_host(token: number): void;
  live_objects(): number;
  bytes_in_use(): number;
  fail_allocation(count: number): number;

  create_realm(objectLimit: number, bufferLimit: number): number;
  set_realm_limit(realm: number, resource: number, limit: number): void;
  limit_time(realm: number, cpuTime: number, wallTime: number): number;
  exceed(realm: number, excess: number): void;
  watch_guest(mayHurry: number): number;
  excess_of(realm: number): number;
  release_realm(realm: number): void;
  signal_realm(realm: number, group: number, signal: number): void;
  create_process(realm: number, argv: number, envp: number): number;
  pid_of(thread: number): number;
  give_descriptor(thread: number, fd: number, target: number): number;
  start_process(thread: number): void;
  abandon_process(thread: number): void;
  terminal_pipe(fds: number, rows: number, columns: number): number;
  post_eventfd(fd: number): number;

  open_socket(realm: number, family: number): number;
  screen_calls(fd: number): void;
  answer_call(fd: number, error: number): void;

  set_image(thread: number, strand: number, slot: number, flags: number, hiddenPages: number, lowest: number): void;
  complete(thread: number, result: number): void;
  host_wait(): number;
  reserve_host_stack(): void;
  commit_exec(thread: number): number;
  exit_thread(): void;
  terminate(status: number): void;
  fault(signal: number, code: number): number;
  is_dying(): number;

  guest_is_running(): number;
  rest_thread(): void;
  want_turn(): void;
  rouse_thread(thread: number): void;
  end_process(thread: number, status: number): void;
  set_invocation(thread: number, argv: number, envp: number): number;
  is_starved(fd: number): number;

  inspect(): void;
  seed_scheduler(seed: number): void;
  open_journal(): number;
  rewind_journal(): number;
  running_pid(): number;
  running_thread(): number;
}

export type KernelExports = Syscalls & Control & FileExports & WebAssembly.Exports;
