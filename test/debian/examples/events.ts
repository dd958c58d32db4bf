/** Examples of readiness, time, signals and sockets. */
import {
  awaitLine,
  connectTo,
  finish,
  lines,
  makeFifo,
  run,
  type Session,
  settle,
  signal,
  sleep,
  start,
  startProgram,
  type,
  writeFifo,
} from "../sessions.js";

const clock = (name: string, seconds: RegExp) => [
  new RegExp(`${name} *: +${seconds.source}\\.\\d{3} \\(.*s\\)`),
  / +resolution: +0\.000000001/,
];
const batches = `${startProgram("./sendmmsg")}${finish}`;
const datagrams = {
  steps: startProgram("./recvmmsg") + sleep(500) + batches + sleep(1500) + batches + finish,
  beside: { sendmmsg: "sendmmsg.2", recvmmsg: "recvmmsg.2" },
  matches: lines(
    "2 messages sent",
    "[exit 0]",
    "2 messages sent",
    "[exit 0]",
    "3 messages received",
    "1 onetwo2 three3 onetwo[exit 0]",
  ),
  wakefdOnly: "it uses a fixed port",
};
const echo = {
  steps:
    startProgram("./server", "5000") +
    settle +
    startProgram("./client", "localhost", "5000", "one", "three") +
    finish +
    signal("SIGTERM") +
    finish,
  beside: { server: "getaddrinfo.3/server", client: "getaddrinfo.3/client" },
  matches: lines(
    "Received 4 bytes: one",
    "Received 6 bytes: three",
    "[exit 0]",
    /Received 4 bytes from localhost:\d+/,
    /Received 6 bytes from localhost:\d+/,
    "[signal 15]",
  ),
  wakefdOnly: "it listens on every interface",
};

export const eventExamples: Record<string, Session> = {
  "eventfd.2": { steps: run("1", "2", "4", "7", "14") },
  "pipe.2": { steps: run("through a pipe") },
  "poll.2": { steps: makeFifo("fifo") + start("fifo") + writeFifo("fifo", "aaaaabbbbbccccc") + finish },
  "select.2": { steps: start() + type("a line") + finish + run() },
  "signalfd.2": {
    steps: start() + settle + (signal("SIGINT") + awaitLine("Got")).repeat(2) + signal("SIGQUIT") + finish,
  },
  "timerfd_create.2": {
    // Stopped from the first second to 3.5, it misses an expiration.
    steps: start("1", "1", "4") + awaitLine("total=1") + signal("SIGSTOP") + sleep(2300) + signal("SIGCONT") + finish,
    matches: lines(
      /0\.0\d\d: timer started/,
      /(0\.9|1\.[0-4])\d+: read: 1; total=1/,
      /3\.\d+: read: 2; total=3/,
      /(3\.9|4\.[0-4])\d+: read: 1; total=4/,
      "[exit 0]",
    ),
  },
  "timer_create.2": {
    steps: run("1", "100"),
    matches: lines(
      "Establishing handler for signal 34",
      "Blocking signal 34",
      "timer ID is 0",
      "Sleeping for 1 seconds",
      "Unblocking signal 34",
      "Caught signal 34",
      / +sival_ptr = 0x\w+; +\*sival_ptr = 0/,
      / +overrun count = 1\d{7}/,
      "[exit 0]",
    ),
  },
  "clock_getres.2": {
    steps: run("x"),
    matches: lines(
      ...clock("CLOCK_REALTIME", /[12]\d{9}/),
      ...clock("CLOCK_TAI", /[12]\d{9}/),
      ...clock("CLOCK_MONOTONIC", /\d{1,8}/),
      ...clock("CLOCK_BOOTTIME", /\d{1,8}/),
      "[exit 0]",
    ),
  },
  "clock_getcpuclockid.3": {
    steps: run("0"),
    matches: lines(/CPU-time clock for PID 0 is 0\.\d{9} seconds/, "[exit 0]"),
  },
  "syscall.2": { steps: run(), matches: lines("[signal 1]") },
  "bind.2": {
    steps: start() + settle + connectTo("/somepath") + finish,
    matches: lines("[exit 0]"),
    wakefdOnly: "it makes /somepath",
  },
  "sendmmsg.2": datagrams,
  "recvmmsg.2": datagrams,
  "getaddrinfo.3/server": echo,
  "getaddrinfo.3/client": echo,
  "if_nameindex.3": { steps: run(), matches: /^1: lo\n(.*\n)*\[exit 0\]\n$/ },
  "inet.3": { steps: run("226.000.000.037") + run("0x7f.1") },
  "inet_pton.3": { steps: run("i6", "1:0:0:0:0:0:0:8") + run("i6", "0:0:0:0:0:FFFF:204.152.189.116") },
  "getservent_r.3": { steps: run("22", "tcp") },
  "getprotoent_r.3": { steps: run("tcp"), matches: /p_name=tcp; p_proto=6;.*\n\[exit 0\]\n$/ },
};
