// A plugin for host.mjs, in AssemblyScript.
import * as os from "wakefd/guest/assemblyscript";

const HOST = 3;
const PERIOD_MS: f64 = 20;

export function main(): i32 {
  os.readText(HOST);

  const timer = os.check(os.timerfd_create(os.CLOCK_MONOTONIC, 0));
  const epoll = os.check(os.epoll_create1(0));
  os.epoll_ctl(epoll, os.EPOLL_CTL_ADD, timer, new os.EpollEvent(os.EPOLLIN, timer));
  os.epoll_ctl(epoll, os.EPOLL_CTL_ADD, HOST, new os.EpollEvent(os.EPOLLIN, HOST));
  let due = performance.now() + PERIOD_MS;
  os.timerfd_settime(timer, 0, os.Itimerspec.fromMilliseconds(PERIOD_MS, PERIOD_MS));

  for (const events = new os.EpollEvents(1); os.epoll_wait(epoll, events, -1) == 1; ) {
    if (events.data(0) == HOST) return 0;
    const expiries = os.readCount(timer);
    os.writeText(HOST, i64((performance.now() - due) * 1000).toString());
    due += f64(expiries) * PERIOD_MS;
  }
  return 1;
}
