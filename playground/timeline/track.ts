/** Marks that are closer than this part of the window cannot be told apart on a screen. */
const RESOLUTION = 1 / 1500;
/** A merged mark stops growing at this many gaps, so that it still tells when the thread was busy. */
const MAX_MERGED = 10;
const MAX_MARKS = 4000;

export interface Mark<Detail> {
  start: number;
  end: number;
  /** How much of it is covered by the stretches that were merged into it. */
  covered: number;
  detail: Detail;
}

/**
 * Stretches of time, in order, for drawing at one zoom. A mark that would touch the last one extends it, so the cost
 * of keeping and of drawing a track does not grow with the rate of events.
 */
export class Track<Detail = void> {
  marks: Mark<Detail>[] = [];
  /** In milliseconds; infinite for all since time 0. */
  readonly #window: number;

  constructor(window: number) {
    this.#window = window;
  }

  add(start: number, end: number, detail: Detail): void {
    const gap = Math.min(this.#window, end) * RESOLUTION;
    this.#append({ start, end, covered: end - start, detail }, gap);
    if (this.marks.length < MAX_MARKS) return;
    const recent = this.marks.filter((mark) => mark.end >= end - this.#window);
    this.marks = [];
    for (const mark of recent) this.#append(mark, gap);
  }

  #append(mark: Mark<Detail>, gap: number): void {
    const last = this.marks.at(-1);
    if (last && mark.start - last.end <= gap && last.end - last.start < gap * MAX_MERGED) {
      last.end = mark.end;
      last.covered += mark.covered;
    } else {
      this.marks.push(mark);
    }
  }
}

/**
 * Spreads marks over `count` columns that start at time `from` and are `width` long. Each gets the part of it that is
 * covered, from 0 to 1, or -1 if no mark touches it.
 */
export function coverage(marks: readonly Mark<unknown>[], from: number, width: number, count: number): Float32Array {
  const columns = new Float32Array(count).fill(-1);
  for (const { start, end, covered } of marks) {
    const left = (start - from) / width;
    const right = (end - from) / width;
    const density = covered && covered / (end - start);
    for (let column = Math.max(0, Math.floor(left)); column <= right && column < count; column++) {
      const overlap = Math.min(right, column + 1) - Math.max(left, column);
      columns[column] = Math.max(0, columns[column]) + overlap * density;
    }
  }
  return columns;
}
