import type { CallTable } from "../call.js";

export const timeCalls = {
  clock_gettime: { args: { clock: "clock", time: "out timespec" } },
  clock_getres: { args: { clock: "clock", resolution: "out timespec" } },
  clock_settime: { args: { clock: "clock", time: "in timespec" } },
  adjtime: {
    args: { delta: "in timeval", left: "out timeval" },
    note: "As adjtime(3): slews the wall clock at 500 ppm.",
  },
  nanosleep: { args: { duration: "in timespec", left: "out timespec" } },
  clock_nanosleep: { args: { clock: "clock", flags: "timerFlags", time: "in timespec", left: "out timespec" } },
  timerfd_create: { args: { clock: "clock", flags: "openFlags" } },
  timerfd_settime: { args: { fd: "fd", flags: "timerFlags", setting: "in itimerspec", old: "out itimerspec" } },
  timerfd_gettime: { args: { fd: "fd", setting: "out itimerspec" } },
  timer_create: { args: { clock: "clock", event: "in sigevent", id: "out int" } },
  timer_settime: { args: { id: "int", flags: "timerFlags", setting: "in itimerspec", old: "out itimerspec" } },
  timer_gettime: { args: { id: "int", setting: "out itimerspec" } },
  timer_getoverrun: { args: { id: "int" } },
  timer_delete: { args: { id: "int" } },
  setitimer: { args: { which: "itimer", setting: "in itimerval", old: "out itimerval" } },
  getitimer: { args: { which: "itimer", setting: "out itimerval" } },
  alarm: { args: { seconds: "uint" } },
} as const satisfies CallTable;
