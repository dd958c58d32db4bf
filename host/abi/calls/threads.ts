import type { CallTable } from "../call.js";

export const threadCalls = {
  thread_create: {
    args: { argument: "uint", tid: "out int" },
    note: "Starts the export `__wakefd_thread_start(argument)` as a new thread. Stores its id at `tid`, and on its exit clears that word and wakes it as a futex. Returns the id.",
  },
  set_tid_address: { args: { tid: "in void" } },
  gettid: { args: {} },
  exit: { args: { status: "int" } },
  futex: {
    args: { word: "in int", op: "futexOp", value: "int", timeout: "in void", word2: "in void", value3: "int" },
    note: "WAIT, WAKE, REQUEUE, CMP_REQUEUE, WAIT_BITSET and WAKE_BITSET.",
  },
  thread_name: {
    args: { tid: "int", name: "in string", old: "out string" },
    note: "Gets and sets the 16-byte name of a thread of this process; 0 is the caller. Either pointer may be null.",
  },
  sched_yield: { args: {} },
  sched_setscheduler: { args: { tid: "int", policy: "int", priority: "in int" } },
  sched_getscheduler: { args: { tid: "int" } },
  sched_setparam: { args: { tid: "int", priority: "in int" } },
  sched_getparam: { args: { tid: "int", priority: "out int" } },
  sem_open: {
    args: { name: "in string", flags: "openFlags", mode: "mode", value: "uint" },
    note: "Opens a named semaphore (no slashes). Returns a handle, the same one for each open by this process; fork keeps it and exec closes it.",
  },
  sem_close: { args: { handle: "int" }, note: "Closes the handle, however often it was opened." },
  sem_unlink: { args: { name: "in string" }, note: "As sem_unlink(3)." },
  sem_post: { args: { handle: "int" }, note: "As sem_post(3)." },
  sem_trywait: { args: { handle: "int" }, note: "As sem_trywait(3)." },
  sem_clockwait: {
    args: { handle: "int", clock: "clock", deadline: "in timespec" },
    note: "As sem_clockwait(3); a null deadline waits for ever.",
  },
  sem_getvalue: { args: { handle: "int" }, note: "Returns the value." },
} as const satisfies CallTable;
