/**
 * epoll. Linux: fs/eventpoll.c.
 *
 * - An entry is keyed by descriptor number and open file, and lasts until that open file's last reference goes. So
 *   closing one of two duplicates leaves its entry reporting.
 * - Files push wake-ups, which put entries on the ready list. The list is only a hint: `collect` polls each entry
 *   again, so an event that was consumed meanwhile is not reported.
 * - An edge is a wake-up, not a change of state.
 * - A level-triggered entry that was reported goes to the back of the list, so no entry starves behind `maxevents`.
 */
import { EFAULT, EINVAL, ENOMEM, ENOSPC, Errno, OK } from "../abi/errno";
import {
  EPOLL_EVENT_BYTES,
  EPOLLET,
  EPOLLEXCLUSIVE,
  EPOLLONESHOT,
  EPOLLWAKEUP,
  POLLIN,
  POLLOUT,
  READABLE,
} from "../abi/poll";
import { HashTable } from "../base/hash-table";
import { create, destroy } from "../base/heap";
import { Link, List } from "../base/list";
import { share } from "../base/shared";
import { FileKind, FileState } from "../fd/file-state";
import { AnonymousFile, createFile, OpenFile, Watch } from "../fd/open-file";
import { Pointer, user } from "../guest/memory";
import { cpu } from "../task/cpu";
import { Realm, Resource } from "../task/realm";
import { Wait } from "../task/wait";

/** The bits of `events` that say how to report, not what. */
const MODE_BITS = EPOLLET | EPOLLONESHOT | EPOLLEXCLUSIVE | EPOLLWAKEUP;

/** Both count, since one number can come to name any number of entries. Key and file together still give the number. */
function keyOf(fd: i32, file: OpenFile): u32 {
  return fd + (changetype<u32>(file) >> 3);
}

export class EpollEntry extends Watch {
  private readyLinkStorage: u64;
  data: u64;
  epoll: Epoll;
  file: OpenFile;
  fd: i32;
  nextInBucket: EpollEntry | null;

  @inline static ofReadyLink(link: Link): EpollEntry {
    return changetype<EpollEntry>(changetype<usize>(link) - offsetof<EpollEntry>("readyLinkStorage"));
  }

  @inline get key(): u32 {
    return keyOf(this.fd, this.file);
  }

  @inline get readyLink(): Link {
    return changetype<Link>(changetype<usize>(this) + offsetof<EpollEntry>("readyLinkStorage"));
  }

  @inline get readyEvents(): u32 {
    return this.file.poll() & this.events;
  }

  override wake(events: u32): bool {
    const interest = this.events;
    // A one-shot entry that has fired is left with mode bits alone.
    if (!(interest & ~MODE_BITS)) return false;
    const epoll = this.epoll;
    const hadSleeper = !epoll.sleepers.isEmpty;
    epoll.markReady(this);
    // An exclusive wake-up goes on to the next epoll unless a thread here will act on it.
    const direction = events & (POLLIN | POLLOUT);
    return hadSleeper && (direction == 0 || (direction != (POLLIN | POLLOUT) && (direction & interest) != 0));
  }

  override remove(): void {
    this.unlink();
    this.fileLink.unlink();
    this.readyLink.unlink();
    this.epoll.entries.remove(this);
    this.epoll.realm.quota(Resource.Watches).giveBack();
    destroy(this);
  }
}

export class Epoll extends AnonymousFile {
  /** Counts its watches. */
  realm: Realm;
  /** For walks over nested sets: the walk that last came here, and what it found. */
  visit: u32;
  depth: i32;
  private readyStorage: u64;
  private sleepersStorage: u64;
  private entriesStorage: u64;
  private entriesStorageRest: u64;

  static create(flags: i32, realm: Realm): Epoll | null {
    const epoll = createFile<Epoll>(flags);
    if (!epoll) return null;
    epoll.realm = share(realm);
    epoll.ready.init();
    epoll.sleepers.init();
    return epoll;
  }

  /** The `readyLink` of entries that may have events. */
  @inline get ready(): List<Link> {
    return changetype<List<Link>>(changetype<usize>(this) + offsetof<Epoll>("readyStorage"));
  }

  /** Threads in `epoll_wait`, woken one at a time. Those that poll this set itself are in `waiters`. */
  @inline get sleepers(): List<Wait> {
    return changetype<List<Wait>>(changetype<usize>(this) + offsetof<Epoll>("sleepersStorage"));
  }

  @inline get entries(): HashTable<EpollEntry> {
    return changetype<HashTable<EpollEntry>>(changetype<usize>(this) + offsetof<Epoll>("entriesStorage"));
  }

  find(fd: i32, file: OpenFile): EpollEntry | null {
    let entry = this.entries.find(keyOf(fd, file));
    while (entry && entry.file != file) entry = this.entries.findNext(entry);
    return entry;
  }

  /** Adds an entry that reports nothing until `update`. */
  add(fd: i32, file: OpenFile, events: u32): Errno {
    const quota = this.realm.quota(Resource.Watches);
    if (!quota.take()) return ENOSPC;
    const entry = create<EpollEntry>();
    if (!entry) {
      quota.giveBack();
      return ENOMEM;
    }
    entry.epoll = this;
    entry.file = file;
    entry.fd = fd;
    entry.events = events & MODE_BITS;
    entry.readyLink.init();
    this.entries.insert(entry);
    file.watches.append(entry.fileLink);
    file.waitQueue().add(entry);
    return OK;
  }

  /** Whatever already holds counts as an edge. */
  update(entry: EpollEntry, events: u32, data: u64): void {
    entry.events = events;
    entry.data = data;
    if (entry.readyEvents && !entry.readyLink.isLinked) this.markReady(entry);
  }

  @inline markReady(entry: EpollEntry): void {
    if (!entry.readyLink.isLinked) this.ready.append(entry.readyLink);
    this.wakeOneSleeper();
    this.waiters.wake(POLLIN);
  }

  /** Stores up to `limit` events. Returns how many, or EFAULT with no event lost. */
  collect(events: Pointer, limit: i32): i32 {
    const ready = this.ready;
    const last = ready.last;
    let count = 0;
    for (let link = ready.first; link && count < limit; link = link == last ? null : ready.first) {
      const entry = EpollEntry.ofReadyLink(link);
      const found = entry.readyEvents;
      const address = events + count * EPOLL_EVENT_BYTES;
      if (found && !user.holds(address, EPOLL_EVENT_BYTES)) {
        if (!count) count = EFAULT;
        break;
      }
      const stays = found != 0 && !(entry.events & (EPOLLET | EPOLLONESHOT));
      if (!stays || link != ready.previous) {
        link.unlink();
        if (stays) ready.append(link);
      }
      if (!found) continue;
      if (entry.events & EPOLLONESHOT) entry.events &= MODE_BITS;
      user.store128(address, found, entry.data);
      count++;
    }
    if (count > 1) cpu.spend(count);
    if (!ready.isEmpty) this.wakeOneSleeper();
    return count;
  }

  override passOnWakeUp(): void {
    if (!this.ready.isEmpty) this.wakeOneSleeper();
  }

  override hasTransfer(_isWrite: bool): bool {
    return false;
  }

  override ioctl(_request: i32, _argument: Pointer): i32 {
    return EINVAL;
  }

  override poll(): u32 {
    for (let link = this.ready.first; link; link = this.ready.first) {
      if (EpollEntry.ofReadyLink(link).readyEvents) return READABLE;
      link.unlink();
    }
    return 0;
  }

  override describe(state: FileState): void {
    state.set(FileKind.Epoll, changetype<usize>(this.entries.first));
  }

  override close(): void {
    for (let entry = this.entries.first; entry; ) {
      const next: EpollEntry | null = this.entries.after(entry);
      entry.remove();
      entry = next;
    }
    this.realm.release();
  }

  /** Passes over those that something else has woken already. */
  @inline private wakeOneSleeper(): void {
    let wait = this.sleepers.takeFirst();
    while (wait && !wait.task.wake()) wait = this.sleepers.takeFirst();
  }
}
