import type { Random } from "./random.js";

/** One call a line, in the language of interpreter/main.c. */
export type Script = string[];

export type Kind = "reader" | "writer" | "eventfd" | "timerfd" | "signalfd" | "epoll" | "socket" | "listener" | "file";

const FIRST_DESCRIPTOR = 3;

/**
 * A script being written. It guesses what each descriptor holds, so that most calls make sense. A wrong guess
 * only gives a call that fails, which is worth comparing too.
 */
export class Draft {
  readonly script: Script = [];
  /** The instance and the descriptor of each epoll entry that is likely to exist. */
  entries: [number, number][] = [];
  #kinds: (Kind | undefined)[];
  /** Whether the current move asked for a kind of descriptor that the script does not hold. */
  #lacking = false;

  constructor(readonly random: Random) {
    this.#kinds = Array(random.pick(5, 8, 12, 17)).fill(undefined);
  }

  /** Makes a move, and nearly always takes it back if it found no descriptor to work on. */
  attempt(move: Move): void {
    const [length, kinds, entries] = [this.script.length, [...this.#kinds], [...this.entries]];
    this.#lacking = false;
    move(this, this.random);
    if (!this.#lacking || this.random.oneIn(20)) return;
    [this.script.length, this.#kinds, this.entries] = [length, kinds, entries];
  }

  call(name: string, ...args: (number | bigint)[]): void {
    this.script.push([name, ...args].join(" "));
  }

  /** Any number that the script uses, open or not. */
  slot(): number {
    return FIRST_DESCRIPTOR + this.random.below(this.#kinds.length);
  }

  /** Mostly a descriptor of one of the kinds, or any open one if none is given; now and then any number at all. */
  fd(...kinds: Kind[]): number {
    const fitting = this.#find((kind) => kind !== undefined && (kinds.length === 0 || kinds.includes(kind)));
    this.#lacking ||= fitting.length === 0;
    if (fitting.length === 0) return this.slot();
    return this.random.mostly(this.random.pick(...fitting), this.slot(), this.slot(), this.slot(), -1, 900);
  }

  /** Chooses the number for a new descriptor: a free one if there is any. */
  open(kind: Kind | undefined): number {
    const free = this.#find((held) => held === undefined);
    return this.assign(free.length > 0 ? this.random.pick(...free) : this.slot(), kind);
  }

  assign(fd: number, kind: Kind | undefined): number {
    if (fd - FIRST_DESCRIPTOR in this.#kinds) this.#kinds[fd - FIRST_DESCRIPTOR] = kind;
    this.entries = this.entries.filter((entry) => !entry.includes(fd));
    return fd;
  }

  kindOf(fd: number): Kind | undefined {
    return this.#kinds[fd - FIRST_DESCRIPTOR];
  }

  has(...kinds: Kind[]): boolean {
    return kinds.some((kind) => this.#kinds.includes(kind));
  }

  #find(fits: (kind: Kind | undefined) => boolean): number[] {
    return this.#kinds.flatMap((kind, index) => (fits(kind) ? [FIRST_DESCRIPTOR + index] : []));
  }
}

/** Writes one call, or a few that belong together. */
export type Move = (draft: Draft, random: Random) => void;

/** Moves that are worth making together, each with its weight. */
export type Theme = [weight: number, move: Move][];
