/** Marks that are closer than this part of the window cannot be told apart on a screen. */
const RESOLUTION = 1 / 1500;
const MAX_MARKS = 4000;

export interface Mark<Detail> {
  start: number;
  end: number;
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
    if (this.#append(start, end, detail, gap) < MAX_MARKS) return;
    const recent = this.marks.filter((mark) => mark.end >= end - this.#window);
    this.marks = [];
    for (const mark of recent) this.#append(mark.start, mark.end, mark.detail, gap);
  }

  #append(start: number, end: number, detail: Detail, gap: number): number {
    const last = this.marks.at(-1);
    if (!last || start - last.end > gap) return this.marks.push({ start, end, detail });
    last.end = end;
    return this.marks.length;
  }
}
