/** The numbers behind /proc/self/fd and /proc/self/fdinfo. host/files/fdinfo.ts reads them and writes the text. */
import { O_CLOEXEC, Stat } from "../abi/file";
import { OpenFile } from "../fd/open-file";
import { Epoll, EpollEntry } from "../files/epoll";
import { EventFd } from "../files/eventfd";
import { SignalFd } from "../files/signalfd";
import { TimerFd } from "../files/timerfd";
import { current } from "../task/current";
import { updateClocks } from "../time/timekeeping";
import { nodeOf } from "./path";

const enum Kind {
  Other,
  Host,
  EventFd,
  Epoll,
  TimerFd,
  SignalFd,
}

/** Every field is 64 bits wide. */
@unmanaged
class FileInfo {
  kind: u64;
  flags: u64;
  offset: i64;
  /** The host's handle, or else the inode number. */
  identity: u64;
  /** What these hold depends on the kind. */
  first: u64;
  second: u64;
  third: u64;
  fourth: u64;
  fifth: u64;

  set(kind: Kind, first: u64, second: u64 = 0, third: u64 = 0): void {
    this.kind = kind;
    this.first = first;
    this.second = second;
    this.third = third;
  }
}

const info = changetype<FileInfo>(memory.data(offsetof<FileInfo>(), 8));
const status = changetype<Stat>(memory.data(offsetof<Stat>(), 8));

function describe(file: OpenFile): void {
  const node = nodeOf(file);
  info.flags = file.flags;
  if (node) {
    info.kind = Kind.Host;
    info.offset = node.offset;
    info.identity = node.handle;
    return;
  }
  file.stat(status);
  info.offset = 0;
  info.identity = status.inode;
  info.set(Kind.Other, status.mode);
  if (file instanceof EventFd) {
    const counter = changetype<EventFd>(file);
    info.set(Kind.EventFd, counter.count, changetype<usize>(file) >> 4, u64(counter.isSemaphore));
  } else if (file instanceof Epoll) {
    info.set(Kind.Epoll, changetype<usize>(changetype<Epoll>(file).entries.first));
  } else if (file instanceof SignalFd) {
    info.set(Kind.SignalFd, changetype<SignalFd>(file).mask);
  } else if (file instanceof TimerFd) {
    const timer = changetype<TimerFd>(file);
    updateClocks();
    info.set(Kind.TimerFd, timer.clockId, timer.ticks, timer.settingFlags);
    info.fourth = timer.timeLeft();
    info.fifth = timer.timer.interval;
  }
}

/** Every descriptor of the caller's is below this. */
export function descriptor_capacity(): u32 {
  return current.descriptors.capacity;
}

/** Returns the address of a FileInfo, or 0 if the caller has no such descriptor. */
export function describe_descriptor(fd: i32): usize {
  const file = current.descriptors.get(fd);
  if (!file) return 0;
  describe(file);
  if (current.descriptors.closesOnExec(fd)) info.flags |= O_CLOEXEC;
  return changetype<usize>(info);
}

/** Describes the watched file, with the entry's fields and the next entry in place of what depends on its kind. */
export function describe_watch(address: usize): usize {
  const entry = changetype<EpollEntry>(address);
  describe(entry.file);
  info.set(i32(info.kind), changetype<usize>(entry.epoll.entries.after(entry)), entry.fd, entry.events);
  info.fourth = entry.data;
  return changetype<usize>(info);
}
