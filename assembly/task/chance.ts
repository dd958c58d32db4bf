/** The scheduler's dice. With a seed it takes other choices than its usual ones, and the same ones on every run. */
class Chance {
  /** 0 without a seed. */
  state: u32;

  @inline get isOn(): bool {
    return this.state != 0;
  }

  /** True about half of the time, and never without a seed. */
  @inline flip(): bool {
    return this.isOn && i32(this.next()) < 0;
  }

  /** From 0 to below `budget`, with small values as likely as large ones: most races need a switch within a few steps. */
  @inline shorten(budget: i32): i32 {
    return this.isOn ? this.pick(budget) : budget;
  }

  private pick(budget: u32): i32 {
    return (this.next() % budget) >> (this.next() % (32 - clz(budget)));
  }

  /** Xorshift, which never reaches 0. */
  private next(): u32 {
    let state = this.state;
    state ^= state << 13;
    state ^= state >> 17;
    state ^= state << 5;
    this.state = state;
    return state;
  }
}

export const chance = changetype<Chance>(memory.data(offsetof<Chance>(), 8));
