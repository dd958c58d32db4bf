/** Arrays of structs. An object cannot lie inside another, so each field is reached by the index of its entry. */

/** Room for the results of `epoll_wait`. */
export class EpollEvents {
  /** Two for each entry. */
  private words: Uint64Array;

  constructor(length: i32) {
    this.words = new Uint64Array(2 * length);
  }

  get length(): i32 {
    return this.words.length / 2;
  }

  get address(): usize {
    return this.words.dataStart;
  }

  events(index: i32): i32 {
    return i32(this.words[2 * index]);
  }

  data(index: i32): u64 {
    return this.words[2 * index + 1];
  }
}

export class PollFds {
  /** Two for each entry: the descriptor, then `events` in the low half and `revents` in the high. */
  private words: i32[] = [];

  get length(): i32 {
    return this.words.length / 2;
  }

  get address(): usize {
    return this.words.dataStart;
  }

  add(fd: i32, events: i32): PollFds {
    this.words.push(fd);
    this.words.push(events & 0xffff);
    return this;
  }

  revents(index: i32): i32 {
    return this.words[2 * index + 1] >>> 16;
  }
}

/** For descriptors below 1024, as in C. */
export class FdSet extends Uint8Array {
  constructor() {
    super(128);
  }

  add(fd: i32): FdSet {
    this[fd >> 3] = this[fd >> 3] | (u8(1) << u8(fd & 7));
    return this;
  }

  has(fd: i32): bool {
    return (this[fd >> 3] & (u8(1) << u8(fd & 7))) != 0;
  }
}
