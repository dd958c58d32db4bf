/** Examples of processes and threads. */
import {
  awaitChild,
  awaitLine,
  finish,
  lines,
  run,
  type Session,
  settle,
  signal,
  signalChild,
  start,
} from "../sessions.js";

const counting = /(cnt = \d\n)*cnt = \d/;
const myecho = { myecho: "execve.2/myecho" };

export const taskExamples: Record<string, Session> = {
  "fork.2": {
    steps: run(),
    matches: /^(?=.*Child is PID \d+\n)(?=.*Child exiting)(?=.*Parent exiting).*\[exit 0\]\n$/s,
  },
  "execve.2/myecho": { steps: run("one", "two words") },
  "execve.2/execve": { steps: run("./myecho"), beside: myecho },
  "wait.2": {
    steps:
      run("7") +
      start() +
      awaitChild("Child PID is") +
      signalChild("SIGSTOP") +
      awaitLine("stopped") +
      signalChild("SIGCONT") +
      awaitLine("continued") +
      signalChild("SIGTERM") +
      finish,
    matches: lines(
      /Child PID is \d+/,
      "exited, status=7",
      "[exit 0]",
      /Child PID is \d+/,
      "stopped by signal 19",
      "continued",
      "killed by signal 15",
      "[exit 0]",
    ),
  },
  "posix_spawn.3": {
    steps:
      start("-s", "./waiter") +
      awaitChild("PID of child:") +
      signalChild("SIGTERM") +
      signalChild("SIGSTOP") +
      awaitLine("stopped") +
      signalChild("SIGKILL") +
      finish +
      run("xxxxx"),
    beside: { waiter: "signalfd.2" },
    matches: lines(
      /PID of child: \d+/,
      "Child status: stopped by signal 19",
      "Child status: killed by signal 9",
      "[exit 0]",
      "posix_spawn: No such file or directory",
      "[exit 1]",
    ),
  },
  "getrlimit.2": { steps: run("0", "100", "200") },
  "sched_setaffinity.2": {
    steps: run("0", "0", "100000"),
    matches: lines("[exit 0]"),
    wakefdOnly: "it changes scheduling",
  },
  "CPU_SET.3": { steps: run("1001") },
  "pthread_cancel.3": { steps: run() },
  "pthread_cleanup_push.3": {
    steps: run() + run("x") + run("x", "1"),
    matches: lines(
      ...[
        "New thread started",
        counting,
        /Canceling thread(\ncnt = \d)?/,
        "Called clean-up handler",
        "Thread was canceled; cnt = 0",
        "[exit 0]",
      ],
      ...["New thread started", counting, /Thread terminated normally; cnt = [1-3]/, "[exit 0]"],
      ...["New thread started", counting, "Called clean-up handler", "Thread terminated normally; cnt = 0", "[exit 0]"],
    ),
  },
  "pthread_create.3": {
    steps: run("-s", "0x100000", "hola", "salut", "servus"),
    matches:
      /1; returned value was HOLA\n.*2; returned value was SALUT\n.*3; returned value was SERVUS\n\[exit 0\]\n$/s,
  },
  "pthread_getcpuclockid.3": {
    steps: run(),
    matches:
      /Process total CPU time: +\d+\.\d+\nMain thread CPU time: +\d+\.\d+\nSubthread CPU time: 1 +(?!0\.0)\d+\.\d+\n\[exit 0\]\n$/,
  },
  "pthread_mutexattr_setrobust.3": { steps: run() },
  "pthread_setschedparam.3": {
    steps: run("-mf10", "-ar20", "-i", "e") + run("-mf10", "-ar20", "-i", "i"),
    matches:
      /of new thread\n +policy=SCHED_RR, priority=20\n.*of new thread\n +policy=SCHED_FIFO, priority=10\n\[exit 0\]\n$/s,
    wakefdOnly: "it changes scheduling",
  },
  "pthread_sigmask.3": {
    steps:
      start() +
      settle +
      signal("SIGQUIT") +
      awaitLine("signal 3") +
      signal("SIGUSR1") +
      awaitLine("signal 10") +
      signal("SIGTERM") +
      finish,
    matches: lines("Signal handling thread got signal 3", "Signal handling thread got signal 10", "[signal 15]"),
  },
  "sem_wait.3": { steps: run("2", "1") + run("1", "3") },
};
