import { EAGAIN, EFAULT, EINVAL } from "../abi/errno";
import { POLLERR, POLLIN, POLLOUT } from "../abi/poll";
import { FileKind, FileState } from "../fd/file-state";
import { AnonymousFile } from "../fd/open-file";
import { Transfer } from "../guest/transfer";

const MAX_COUNT: u64 = u64.MAX_VALUE - 1;

/** A 64-bit counter that tasks can wait on. Linux: fs/eventfd.c. */
export class EventFd extends AnonymousFile {
  /** Above MAX_COUNT only after `post`. */
  count: u64;
  isSemaphore: bool;

  override read(to: Transfer): i32 {
    if (to.remaining < 8) return EINVAL;
    if (this.count == 0) return EAGAIN;
    const value = this.isSemaphore ? 1 : this.count;
    if (!to.put64(value)) return EFAULT;
    this.count -= value;
    this.waiters.wakeQuickly(POLLOUT);
    return 8;
  }

  override write(from: Transfer): i32 {
    if (from.segmentLength != 8) return EINVAL;
    if (!from.holdsWord) return EFAULT;
    const value = from.peek64();
    if (value == u64.MAX_VALUE) return EINVAL;
    if (u64.MAX_VALUE - this.count <= value) return EAGAIN;
    from.advance(8);
    this.count += value;
    // Wake even if already readable: edge-triggered epoll reports every write.
    this.waiters.wakeQuickly(POLLIN);
    return 8;
  }

  /** Each iovec is a write of its own. */
  override continuesShortWrites(): bool {
    return true;
  }

  /** Adds one from a context that cannot wait. A full counter overflows, which polls as POLLERR. */
  post(): void {
    if (this.count <= MAX_COUNT) this.count++;
    this.waiters.wake(POLLIN);
  }

  override describe(state: FileState): void {
    state.set(FileKind.EventFd, this.count, u64(this.isSemaphore), changetype<usize>(this) >> 4);
  }

  override poll(): u32 {
    const count = this.count;
    return (count > 0 ? POLLIN : 0) | (count < MAX_COUNT ? POLLOUT : 0) | (count > MAX_COUNT ? POLLERR : 0);
  }
}
