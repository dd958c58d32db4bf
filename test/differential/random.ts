/** A small seeded generator: one seed always gives the same numbers. */
export class Random {
  #state: number;

  constructor(seed: number, stream: number) {
    this.#state = scramble(scramble(seed) + stream);
  }

  /** From 0 up to but not including `limit`. */
  below(limit: number): number {
    this.#state = (this.#state + 0x9e3779b9) | 0;
    return Math.floor((scramble(this.#state) / 2 ** 32) * limit);
  }

  oneIn(odds: number): boolean {
    return this.below(odds) === 0;
  }

  pick<T>(...choices: T[]): T {
    return choices[this.below(choices.length)];
  }

  /** The union of some of the flags, each taken once in `odds` times. */
  flags(odds: number, ...flags: number[]): number {
    return flags.reduce((union, flag) => (this.oneIn(odds) ? union | flag : union), 0) >>> 0;
  }

  /** Nearly always `usual`. */
  mostly<T>(usual: T, ...odd: T[]): T {
    return this.oneIn(25) ? this.pick(...odd) : usual;
  }
}

function scramble(word: number): number {
  const once = Math.imul(word ^ (word >>> 16), 0x21f0aaad);
  const twice = Math.imul(once ^ (once >>> 15), 0x735a2d97);
  return (twice ^ (twice >>> 15)) >>> 0;
}
