/** How the host makes realms and processes. Call these between `enter_host` and `leave_host`. */
import { EAGAIN, EBADF, ENOMEM, Errno, OK } from "../abi/errno";
import { O_RDONLY, O_WRONLY } from "../abi/file";
import { RLIMIT_CORE, RLIMIT_COUNT, RLIMIT_RTPRIO, RLIMIT_STACK } from "../abi/process";
import { SI_USER } from "../abi/signal";
import { Heap } from "../base/heap";
import { drop } from "../base/shared";
import { EventFd } from "../files/eventfd";
import { Pipe, PipeEnd } from "../files/pipe";
import { TerminalEnd } from "../files/terminal";
import { Pointer } from "../guest/memory";
import { outgoing, sendSignal } from "../signal/send";
import { installPair } from "../syscalls/pipe";
import { current } from "../task/current";
import { Invocation, installProgram } from "../task/exec";
import { abandonProcess, createProcess, startProcess } from "../task/fork";
import { firstInRealm, HOST_PID } from "../task/process";
import { Realm } from "../task/realm";
import { Thread } from "../task/thread";
import { updateClocks } from "../time/timekeeping";

const STACK_BYTES: u64 = 8 << 20;

/** Returns the realm, whose wall clock starts as the host's, or 0. The host holds one reference. */
export function create_realm(objectLimit: usize, bufferLimit: usize): usize {
  updateClocks();
  const realm = Realm.create(objectLimit, current.realm.wallClock.now());
  const buffers: Heap | null = realm ? Heap.create(bufferLimit) : null;
  if (!buffers) {
    drop(realm);
    return 0;
  }
  realm!.heap.buffers = buffers;
  return changetype<usize>(realm);
}

export function set_realm_limit(realm: usize, resource: i32, limit: u32): void {
  changetype<Realm>(realm).quota(resource).limit = limit;
}

export function release_realm(realm: usize): void {
  changetype<Realm>(realm).release();
}

/** Signals every process of a realm or, if `group` is not 0, those of that process group. */
export function signal_realm(realm: usize, group: i32, signal: i32): void {
  for (let process = firstInRealm(changetype<Realm>(realm)); process; process = process!.nextInRealm) {
    if (!group || process.processGroup == group) sendSignal(process, null, outgoing.set(signal, SI_USER, HOST_PID));
  }
}

/** Makes a process that leads a new group, as a shell's job does. Returns its thread, not yet started, or an errno. */
export function create_process(realm: usize, argv: Pointer, envp: Pointer): i32 {
  const invocation = Invocation.read(argv, envp);
  if (!invocation) return ENOMEM;
  const error = invocation.error;
  const thread: Thread | null = error ? null : createProcess(changetype<Realm>(realm));
  if (thread) installProgram(thread, invocation);
  drop(invocation);
  if (!thread) return error ? error : EAGAIN;

  const process = thread.process;
  process.parent = current.process;
  process.processGroup = process.pid;
  process.session = HOST_PID;
  process.umask = 0o022;
  for (let resource = 0; resource < RLIMIT_COUNT; resource++) {
    const limit = process.limit(resource);
    limit.hard = resource == RLIMIT_RTPRIO ? 0 : process.realm.ceilingOf(resource);
    limit.soft = resource == RLIMIT_CORE ? 0 : resource == RLIMIT_STACK ? STACK_BYTES : limit.hard;
  }
  return changetype<i32>(thread);
}

export function pid_of(thread: usize): i32 {
  return changetype<Thread>(thread).process.pid;
}

/** Gives a process the open file of one of the host's descriptors, as number `target`. */
export function give_descriptor(thread: usize, fd: i32, target: i32): Errno {
  const process = changetype<Thread>(thread).process;
  const file = current.descriptors.get(fd);
  if (!file || u32(target) >= process.descriptorLimit) return EBADF;
  if (!process.descriptors.makeRoomFor(target)) return ENOMEM;
  file.retain();
  process.descriptors.set(target, file, false);
  return OK;
}

export function start_process(thread: usize): void {
  startProcess(changetype<Thread>(thread));
}

/** For a process that was not started. */
export function abandon_process(thread: usize): void {
  abandonProcess(changetype<Thread>(thread).process);
}

/** As `pipe2`, with ends that look like a terminal of this size. */
export function terminal_pipe(fds: Pointer, rows: u16, columns: u16): Errno {
  const pipe = Pipe.create();
  if (!pipe) return ENOMEM;
  const reader = openTerminal(pipe, O_RDONLY, rows, columns);
  const writer = openTerminal(pipe, O_WRONLY, rows, columns);
  pipe.release();
  return installPair(reader, writer, 0, fds);
}

/** Adds one to an eventfd as Linux's own subsystems do: it never blocks, and can overflow. */
export function post_eventfd(fd: i32): Errno {
  const file = current.descriptors.get(fd);
  if (!(file instanceof EventFd)) return EBADF;
  changetype<EventFd>(file).post();
  return OK;
}

function openTerminal(pipe: Pipe, flags: i32, rows: u16, columns: u16): PipeEnd | null {
  const end = pipe.open<TerminalEnd>(flags);
  if (!end) return null;
  end.rows = rows;
  end.columns = columns;
  return end;
}
