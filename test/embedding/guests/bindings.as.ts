// Uses every struct and every form of argument, so that a wrong layout shows.
import * as os from "wakefd/guest/assemblyscript";
import * as raw from "wakefd/guest/assemblyscript/raw";

// Only what is used or exported is compiled, and linked against the kernel.
export * from "wakefd/dist/assemblyscript/calls";

function pipes(): void {
  const fds = new Int32Array(2);
  os.check(os.pipe2(fds, os.O_NONBLOCK));
  assert(os.read(fds[0], new Uint8Array(1)) == -os.EAGAIN);
  const text = Uint8Array.wrap(String.UTF8.encode("-héllo-"));
  const parts: ArrayBufferView[] = [text.subarray(1, 4), text.subarray(4, 7)];
  assert(os.writev(fds[1], parts) == 6);
  const polled = new os.PollFds().add(fds[0], os.POLLIN).add(fds[1], os.POLLIN | os.POLLOUT);
  assert(os.poll(polled, 0) == 2 && polled.revents(0) == os.POLLIN && polled.revents(1) == os.POLLOUT);
  const readable = new os.FdSet().add(fds[0]).add(fds[1]);
  assert(os.select(fds[1] + 1, readable, null, null, new os.Timeval()) == 1);
  assert(readable.has(fds[0]) && !readable.has(fds[1]));
  assert(os.readText(fds[0]) == "héllo");
}

function edges(): void {
  const epoll = os.epoll_create1(os.EPOLL_CLOEXEC);
  const events = new os.EpollEvents(4);
  for (let index = 0; index < 2; index++) {
    const event = new os.EpollEvent(os.EPOLLIN | os.EPOLLET, u64.MAX_VALUE - index);
    os.check(os.epoll_ctl(epoll, os.EPOLL_CTL_ADD, os.eventfd2(1, os.EFD_SEMAPHORE), event));
  }
  assert(os.epoll_wait(epoll, events, 0) == 2 && events.events(1) == os.EPOLLIN && events.data(1) == u64.MAX_VALUE - 1);
  assert(os.epoll_pwait2(epoll, events, os.Timespec.fromMilliseconds(0.5)) == 0);
}

function timers(): void {
  const timer = os.timerfd_create(os.CLOCK_MONOTONIC, 0);
  const setting = new os.Itimerspec();
  os.timerfd_settime(timer, 0, os.Itimerspec.fromMilliseconds(900_000, 2500));
  os.timerfd_gettime(timer, setting);
  assert(setting.intervalSec == 2 && setting.intervalNsec == 500_000_000 && setting.valueSec > 800);

  const alarm = new os.Itimerval();
  os.alarm(900);
  os.getitimer(os.ITIMER_REAL, alarm);
  assert(alarm.valueSec > 800 && alarm.intervalSec == 0);

  const set = new os.SigSet().add(os.SIGRTMIN);
  const event = new os.SigEvent();
  const info = new os.SigInfo();
  const id = new Int32Array(1);
  event.signo = os.SIGRTMIN;
  event.value = 77;
  os.rt_sigprocmask(os.SIG_BLOCK, set);
  os.check(os.timer_create(os.CLOCK_MONOTONIC, event, id));
  os.timer_settime(id[0], 0, os.Itimerspec.fromMilliseconds(1));
  assert(os.rt_sigtimedwait(set, info) == os.SIGRTMIN && info.code == os.SI_TIMER && info.value == 77);

  const ignore = new os.SigAction();
  ignore.handler = 1;
  os.rt_sigaction(os.SIGTERM, ignore);
  assert(os.kill(raw.getpid(), os.SIGTERM) == 0);
}

function sockets(address: os.SocketAddress): void {
  const listener = os.socket(address.family, os.SOCK_STREAM, 0);
  const client = os.socket(address.family, os.SOCK_STREAM, 0);
  os.check(os.bind(listener, address));
  os.listen(listener, 1);
  const bound = new os.SocketAddress();
  const size = new Int32Array(1).fill(bound.length);
  os.getsockname(listener, bound, size);
  assert(size[0] == address.size && bound.port == address.port);
  os.check(os.connect(client, bound));
  os.writeText(client, "ping");
  assert(os.readText(os.accept4(listener, null, null, 0)) == "ping");
}

function files(): void {
  const file = os.check(os.openat(os.AT_FDCWD, "/tmp/é", os.O_CREAT | os.O_RDWR, 0o640));
  const status = new os.Stat();
  os.writeText(file, "12345");
  assert(os.lseek(file, -1, os.SEEK_END) == 4);
  os.check(os.renameat2(os.AT_FDCWD, "/tmp/é", os.AT_FDCWD, "/tmp/e", 0));
  os.check(os.newfstatat(os.AT_FDCWD, "/tmp/e", status, 0));
  assert(status.size == 5 && status.mode == 0o100640 && abs(status.ctimeSec - Date.now() / 1000) < 600);
  const limit = new os.Rlimit();
  os.prlimit64(0, os.RLIMIT_STACK, null, limit);
  assert(limit.soft == 8 << 20);
}

if (process.argv[1] == "abort") os.check(os.close(99), "close");
if (process.argv[1] == "again") {
  console.log(`${process.argv.join("|")} ${process.env.get("COLOUR")}`);
  process.exitCode = 7;
} else {
  pipes();
  edges();
  timers();
  sockets(os.SocketAddress.inet(8080));
  sockets(os.SocketAddress.unix("\0name"));
  files();
  assert(Math.random() < 1 && performance.now() > 0 && process.hrtime() > 0);
  assert(new Date(0).getUTCFullYear() == 1970);
  crypto.getRandomValues(new Uint8Array(300));
  trace("numbers", 2, 1, 2.5);
  os.execve("/proc/self/exe", ["self", "again", ""], ["COLOUR=a=b"]);
}
