/** Making threads and processes. All that can fail comes first, so a failure leaves no trace. */
import { EAGAIN, ENOMEM } from "../abi/errno";
import { RLIMIT_NPROC, THREAD_NAME_BYTES } from "../abi/process";
import { HashTable } from "../base/hash-table";
import { allocator, rootHeap } from "../base/heap";
import { share } from "../base/shared";
import { Image } from "../guest/image";
import { Pointer, user } from "../guest/memory";
import { clone_image, clone_strand, create_strand, reserve_stack } from "../host";
import { applyCpuLimit } from "../time/cpu-limit";
import { cpu } from "./cpu";
import { current } from "./current";
import { endThread, releaseResources } from "./exit";
import { SemaphoreHandles } from "./named-semaphore";
import { Process, processTable } from "./process";
import { namesGroupOrSession } from "./process-group";
import { Realm, Resource } from "./realm";
import { runQueue } from "./run-queue";
import { Thread, threadTable } from "./thread";

const PID_MAX = 1 << 22;
/** How many ids have been tried. Past PID_MAX they have wrapped around. */
const IDS_TRIED = memory.data(8, 8);

function nextId(realm: Realm): i32 {
  let tried = load<i64>(IDS_TRIED);
  let id: i32;
  do {
    id = (i32(tried++) & (PID_MAX - 1)) + 1;
  } while (threadTable.find(id) || processTable.find(id) || (tried > PID_MAX && namesGroupOrSession(realm, id)));
  store<i64>(IDS_TRIED, tried);
  return id;
}

/** All realms share these tables, so the one that happens to make a table grow does not pay for it. */
function insertUncharged<T>(table: HashTable<T>, item: T): void {
  const heap = allocator.heap;
  allocator.heap = rootHeap;
  table.insert(item);
  allocator.heap = heap;
}

/** Adds a thread with a new id to a process. It does not run until it is queued. Null if over a limit. */
function addThread(process: Process): Thread | null {
  const quota = process.realm.quota(Resource.Threads);
  if (!quota.take()) return null;
  const thread = Thread.create(process);
  if (!thread) {
    quota.giveBack();
    return null;
  }
  thread.tid = nextId(process.realm);
  insertUncharged<Thread>(threadTable, thread);
  process.threads.append(thread.processLink);
  return thread;
}

/** Makes a process with one thread and no parent, and returns the thread. Null if over a limit. */
export function createProcess(realm: Realm): Thread | null {
  const quota = realm.quota(Resource.Processes);
  if (!quota.take()) return null;
  const process = Process.create(realm);
  if (!process) {
    quota.giveBack();
    return null;
  }
  const thread = addThread(process);
  if (!thread) {
    process.delete();
    return null;
  }
  process.pid = thread.tid;
  insertUncharged<Process>(processTable, process);
  return thread;
}

/** Undoes `createProcess`. */
export function abandonProcess(process: Process): void {
  releaseResources(process);
  process.delete();
}

/** Lets a process run. It waits its turn, so that its parent goes on first, as it mostly does on Linux. */
export function startProcess(thread: Thread): void {
  thread.process.realm.liveProcesses++;
  runQueue.add(thread, false);
}

function isOverTaskLimit(process: Process): bool {
  const realm = process.realm;
  const zombies = realm.quota(Resource.Processes).used - realm.liveProcesses;
  const tasks = u64(realm.quota(Resource.Threads).used + zombies);
  return !process.isPrivileged && tasks >= process.limit(RLIMIT_NPROC).soft;
}

function inheritFromCaller(thread: Thread): void {
  const caller = current.thread;
  thread.mask = caller.mask;
  thread.policy = caller.policy;
  thread.priority = caller.priority;
  for (let offset: u32 = 0; offset < THREAD_NAME_BYTES; offset += 8) {
    store<u64>(thread.name + offset, load<u64>(caller.name + offset));
  }
}

/** Returns the new thread's id. `tidAddress` is 0 or valid. */
export function createThread(argument: u32, tidAddress: Pointer): i32 {
  reserve_stack();
  if (isOverTaskLimit(current.process)) return EAGAIN;
  const thread = addThread(current.process);
  if (!thread) return EAGAIN;
  const strand = create_strand(changetype<usize>(thread), argument);
  if (strand < 0) {
    endThread(thread);
    return strand;
  }
  thread.strand = strand;
  thread.tidAddress = tidAddress;
  if (tidAddress) user.store32(tidAddress, thread.tid);
  inheritFromCaller(thread);
  runQueue.add(thread, false);
  return thread.tid;
}

/** Returns the child's pid. The caller must then park, so that the host can copy its call stack. */
export function forkProcess(unusedStart: Pointer, unusedEnd: Pointer): i32 {
  reserve_stack();
  const parent = current.process;
  if (isOverTaskLimit(parent)) return EAGAIN;
  const thread = createProcess(parent.realm);
  if (!thread) return EAGAIN;
  const child = thread.process;
  child.inheritSettings(parent);
  const hasMemory =
    child.descriptors.copyFrom(parent.descriptors) && SemaphoreHandles.inherit(child, parent) && applyCpuLimit(child);
  const slot = hasMemory ? clone_image(unusedStart, unusedEnd) : ENOMEM;
  cpu.countdown = 0;
  if (slot < 0) {
    abandonProcess(child);
    return slot;
  }
  memory.copy(changetype<usize>(child.image), changetype<usize>(parent.image), offsetof<Image>());
  child.image.slot = slot;
  child.lastRun = thread;
  child.parent = parent;
  child.creator = current.thread.tid;
  parent.children.append(child);
  child.processGroup = parent.processGroup;
  child.session = parent.session;
  child.umask = parent.umask;
  child.args = share(parent.args);
  child.environment = share(parent.environment);
  child.groups = share(parent.groups);
  child.workingDirectory = share(parent.workingDirectory);

  inheritFromCaller(thread);
  thread.alternateStack = current.thread.alternateStack;
  thread.alternateStackBytes = current.thread.alternateStackBytes;
  thread.strand = clone_strand(changetype<usize>(thread), slot);
  thread.isUnwound = true;
  thread.complete(0);
  startProcess(thread);
  return child.pid;
}
