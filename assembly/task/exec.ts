/** Giving a process a program. The host loads it; nothing here happens until that has succeeded. */
import { E2BIG, EFAULT, ENOMEM, Errno } from "../abi/errno";
import { THREAD_NAME_BYTES } from "../abi/process";
import { Blob } from "../base/blob";
import { create } from "../base/heap";
import { drop, Shared, share } from "../base/shared";
import { Image } from "../guest/image";
import { Pointer, user } from "../guest/memory";
import { cpu } from "./cpu";
import { endThread, releaseProgram } from "./exit";
import { firstThread, Thread, threadTable } from "./thread";

const MAX_STRING_BYTES: u32 = 128 * 1024;
const MAX_VECTOR_BYTES: u32 = 2 * 1024 * 1024;

/** What a program starts with. */
export class Invocation extends Shared {
  args: Blob | null;
  environment: Blob | null;
  /** Why they could not be read, or OK. */
  error: Errno;

  /** Copies two null-terminated arrays of strings from the caller. With `leastArguments` 1, no argument becomes "". */
  static read(argv: Pointer, envp: Pointer, leastArguments: u32 = 0): Invocation | null {
    const invocation = create<Invocation>();
    if (!invocation) return null;
    invocation.args = invocation.readStrings(argv, leastArguments);
    if (!invocation.error) invocation.environment = invocation.readStrings(envp, 0);
    return invocation;
  }

  override dispose(): void {
    drop(this.args);
    drop(this.environment);
  }

  private readStrings(vector: Pointer, least: u32): Blob | null {
    let count: u32 = 0;
    let bytes: u32 = 0;
    for (; vector; count++) {
      if (!user.holds(vector, (count + 1) * sizeof<Pointer>())) return this.fail(EFAULT);
      const string = user.load32(vector + count * sizeof<Pointer>());
      if (!string) break;
      cpu.spend(1);
      const length = user.stringLength(string, MAX_STRING_BYTES);
      if (length < 0) return this.fail(length == EFAULT ? EFAULT : E2BIG);
      bytes += length + 1;
      if (bytes + count * sizeof<Pointer>() > MAX_VECTOR_BYTES) return this.fail(E2BIG);
    }
    const blob = Blob.create(max(bytes, least), max(count, least));
    if (!blob) return this.fail(ENOMEM);
    for (let index: u32 = 0, to = blob.data; index < count; index++) {
      to += user.readString(to, user.load32(vector + index * sizeof<Pointer>()), MAX_STRING_BYTES) + 1;
    }
    return blob;
  }

  private fail(error: Errno): Blob | null {
    this.error = error;
    return null;
  }
}

/** Sets up a process that has no program. The host then describes its image. */
export function installProgram(thread: Thread, invocation: Invocation): void {
  const process = thread.process;
  process.args = share(invocation.args);
  process.environment = share(invocation.environment);
  process.lastRun = thread;
  memory.fill(changetype<usize>(process.image), 0, offsetof<Image>());
  nameAfterProgram(thread, invocation.args!);
}

/** The point of no return of `execve`. */
export function replaceProgram(thread: Thread, invocation: Invocation): void {
  const process = thread.process;
  for (let other = firstThread(process); other; ) {
    const next: Thread | null = other.nextInProcess;
    if (other != thread) endThread(other);
    other = next;
  }
  threadTable.remove(thread);
  thread.tid = process.pid;
  threadTable.insert(thread);

  releaseProgram(process);
  process.descriptors.closeForExec();
  process.actions.resetForExec();
  process.hasExeced = true;
  process.uid.saved = process.uid.effective;
  process.gid.saved = process.gid.effective;
  installProgram(thread, invocation);

  thread.wait.end();
  thread.alternateStack = 0;
  thread.alternateStackBytes = 0;
  thread.tidAddress = 0;
  thread.isUnwound = false;
  thread.awaitsCompletion = false;
  thread.wake();
}

function nameAfterProgram(thread: Thread, args: Blob): void {
  let length: u32 = 0;
  for (let at = args.data; args.count && load<u8>(at); at++) {
    if (load<u8>(at) == 0x2f) length = 0;
    else if (length < THREAD_NAME_BYTES - 1) store<u8>(thread.name + length++, load<u8>(at));
  }
  memory.fill(thread.name + length, 0, THREAD_NAME_BYTES - length);
}
