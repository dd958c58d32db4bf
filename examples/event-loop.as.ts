// An epoll loop in AssemblyScript: a timer ticks, a child process reports through an eventfd, and its exit arrives
// as a signal. Run it with `wakefd run examples/event-loop.as.ts`.
import {
  CLOCK_MONOTONIC,
  check,
  EPOLL_CTL_ADD,
  EPOLLIN,
  EpollEvent,
  EpollEvents,
  epoll_create1,
  epoll_ctl,
  epoll_wait,
  eventfd2,
  fork,
  Itimerspec,
  read,
  readCount,
  rt_sigprocmask,
  SIG_BLOCK,
  SIGCHLD,
  SignalfdSiginfo,
  SigSet,
  signalfd4,
  timerfd_create,
  timerfd_settime,
  writeCount,
} from "wakefd/guest/assemblyscript";

function watch(epoll: i32, fd: i32): i32 {
  check(epoll_ctl(epoll, EPOLL_CTL_ADD, check(fd), new EpollEvent(EPOLLIN, fd)), "epoll_ctl");
  return fd;
}

export function main(): i32 {
  const childEnded = new SigSet().add(SIGCHLD);
  rt_sigprocmask(SIG_BLOCK, childEnded);

  const epoll = check(epoll_create1(0));
  const timer = watch(epoll, timerfd_create(CLOCK_MONOTONIC, 0));
  const reports = watch(epoll, eventfd2(0, 0));
  const signals = watch(epoll, signalfd4(-1, childEnded, 0));
  const events = new EpollEvents(8);
  let ticks = 0;
  timerfd_settime(timer, 0, Itimerspec.fromMilliseconds(10));

  while (true) {
    const count = check(epoll_wait(epoll, events, -1), "epoll_wait");
    for (let index = 0; index < count; index++) {
      const fd = i32(events.data(index));
      if (fd == timer) {
        ticks += i32(readCount(timer));
        console.log(`tick ${ticks}`);
        if (ticks < 3) timerfd_settime(timer, 0, Itimerspec.fromMilliseconds(10));
        else if (check(fork(0, 0)) == 0) return writeCount(reports, 42);
      } else if (fd == reports) {
        console.log(`the child reports ${readCount(reports)}`);
      } else {
        const signal = new SignalfdSiginfo();
        check(read(signals, signal));
        console.log(`the child has exited with status ${signal.status}`);
        return 0;
      }
    }
  }
}
