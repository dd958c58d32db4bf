import { formatDuration } from "../duration.js";
import { type Palette, watchPalette } from "../theme.js";
import { type History, type Lane, type LaneState, type Tracks, ZOOMS } from "./history.js";
import { coverage, type Mark } from "./track.js";

const LEFT = 72;
const RIGHT = 16;
const AXIS_HEIGHT = 22;
const LINE_HEIGHT = 11;
const MAX_LANE_HEIGHT = 56;
const COLUMN_WIDTH = 2;
/** Every run follows an instant in the queue, which is not worth showing. */
const MIN_QUEUED_SHARE = 0.1;
/** Thinner lanes have no room for words. */
const MIN_LABELLED_BAR = 8;
const MIN_TICK_SPACING = 80;
/** In milliseconds. Past the last, whole hours in powers of ten. */
const TICK_STEPS = [0.1, 0.5, 1, 5, 10, 20, 50, 100, 200, 500, 1e3, 2e3, 5e3, 1e4, 3e4, 6e4, 12e4, 3e5, 6e5, 18e5];
const HOUR = 36e5;

/** Draws a history on a canvas. */
export class Plot {
  readonly #pen: CanvasRenderingContext2D;
  readonly #font: string;
  #palette!: Palette;
  #width = 0;
  #height = 0;
  #scale = 1;
  #start = 0;
  #span = 1;

  /** `onStale` is called when the picture must be drawn again. */
  constructor(canvas: HTMLCanvasElement, onStale: () => void) {
    this.#pen = canvas.getContext("2d") as CanvasRenderingContext2D;
    this.#font = `10.5px ${getComputedStyle(canvas).fontFamily}`;
    watchPalette((palette) => {
      this.#palette = palette;
      onStale();
    });
    new ResizeObserver(([{ contentRect }]) => {
      this.#width = contentRect.width;
      this.#height = contentRect.height;
      this.#scale = devicePixelRatio;
      canvas.width = Math.round(this.#width * devicePixelRatio);
      canvas.height = Math.round(this.#height * devicePixelRatio);
      onStale();
    }).observe(canvas);
  }

  draw(history: History, now: number, zoom: number): void {
    const pen = this.#pen;
    const { window } = ZOOMS[zoom];
    // A young run is stretched to fill the picture.
    this.#span = Math.min(window, Math.max(now, window === Infinity ? 1 : window / 5));
    this.#start = Math.max(0, now - this.#span);
    pen.setTransform(this.#scale, 0, 0, this.#scale, 0, 0);
    pen.clearRect(0, 0, this.#width + 1, this.#height + 1);
    pen.font = this.#font;
    pen.textBaseline = "middle";
    this.#drawAxis();

    const lanes = [...history.lanes.values()].filter(({ state, since }) => state !== "ended" || since >= this.#start);
    const room = this.#height - AXIS_HEIGHT;
    const height = Math.min(MAX_LANE_HEIGHT, (room - 6) / lanes.length);
    const top = (room - height * lanes.length) / 2 + 3;
    const middles = new Map(lanes.map(({ tid }, index) => [tid, Math.round(top + (index + 0.5) * height)]));
    const bar = Math.max(3, Math.round(height * 0.4));
    const named = lanes.filter((_, index) => index % Math.ceil(LINE_HEIGHT / Math.max(1, height)) === 0);
    for (const lane of named) this.#drawName(lane, middles.get(lane.tid) as number);
    for (const lane of lanes) this.#drawLane(lane, lane.zooms[zoom], now, middles.get(lane.tid) as number, bar);
    for (const { tid, zooms } of lanes) this.#drawEvents(zooms[zoom], middles.get(tid) as number, middles, bar);
  }

  #x(time: number): number {
    return LEFT + (Math.max(0, time - this.#start) / this.#span) * (this.#width - LEFT - RIGHT);
  }

  #visible<Detail>(marks: readonly Mark<Detail>[]): Mark<Detail>[] {
    return marks.slice(marks.findLastIndex(({ end }) => end < this.#start) + 1);
  }

  #drawAxis(): void {
    const pen = this.#pen;
    const least = (this.#span * MIN_TICK_SPACING) / Math.max(1, this.#width - LEFT - RIGHT);
    const step =
      TICK_STEPS.find((size) => size >= least) ?? HOUR * 10 ** Math.max(0, Math.ceil(Math.log10(least / HOUR)));
    pen.textAlign = "center";
    for (let tick = Math.ceil(this.#start / step); tick * step <= this.#start + this.#span; tick++) {
      const time = tick * step;
      const x = Math.round(this.#x(time));
      pen.fillStyle = this.#palette.line;
      pen.fillRect(x, 0, 1, this.#height - AXIS_HEIGHT);
      pen.fillStyle = this.#palette.muted;
      const label = step < 1000 && time >= 1000 ? `${Number((time / 1000).toFixed(3))} s` : formatDuration(time);
      const half = pen.measureText(label).width / 2;
      pen.fillText(label, Math.min(x, this.#width - half - 4), this.#height - AXIS_HEIGHT / 2);
    }
  }

  #drawName({ pid, tid, state }: Lane, middle: number): void {
    this.#pen.textAlign = "left";
    this.#pen.fillStyle = state === "ended" ? this.#palette.muted : this.#palette.text;
    this.#pen.fillText(`${tid === pid ? "pid" : " tid"} ${tid}`, 12, middle);
  }

  #drawLane(lane: Lane, tracks: Tracks, now: number, middle: number, bar: number): void {
    const pen = this.#pen;
    const { muted, accent, queued } = this.#palette;
    const { state, since, born } = lane;
    const current = { start: since, end: now, covered: now - since, detail: lane.call };
    const andCurrent = <Detail>(wanted: LaneState, marks: readonly Mark<Detail>[]): Mark<Detail | string>[] =>
      state === wanted ? [...this.#visible(marks), current] : this.#visible(marks);

    pen.fillStyle = muted;
    pen.fillRect(this.#x(born), middle, this.#x(state === "ended" ? since : now) - this.#x(born), 1);
    pen.textAlign = "center";
    for (const { start, end, detail } of bar < MIN_LABELLED_BAR ? [] : andCurrent("asleep", tracks.sleeps)) {
      const [left, right] = [this.#x(start), this.#x(end)];
      if (pen.measureText(detail).width + 8 < right - left) pen.fillText(detail, (left + right) / 2, middle - 7);
    }
    this.#drawBand(andCurrent("runnable", tracks.runnable.marks), queued, middle, Math.ceil(bar / 3), MIN_QUEUED_SHARE);
    this.#drawBand(andCurrent("running", tracks.running.marks), accent, middle, bar, 0);
  }

  /** Where marks crowd, the colour is as strong as the share of time that they cover. A share under `least` is blank. */
  #drawBand(marks: readonly Mark<unknown>[], color: string, middle: number, height: number, least: number): void {
    const pen = this.#pen;
    // Whole pixels of the screen, or seams would show.
    const width = Math.ceil(COLUMN_WIDTH * this.#scale) / this.#scale;
    const count = Math.max(1, (this.#width - LEFT - RIGHT) / width);
    const columns = coverage(marks, this.#start, this.#span / count, Math.ceil(count));
    pen.fillStyle = color;
    for (const [column, covered] of columns.entries()) {
      if (covered < least) continue;
      const isCrowded = columns[column - 1] >= 0 && columns[column + 1] >= 0;
      pen.globalAlpha = isCrowded ? Math.min(1, 0.2 + covered) : 1;
      pen.fillRect(LEFT + column * width, middle - Math.floor(height / 2), width, height);
    }
    pen.globalAlpha = 1;
  }

  /** Wake-ups, each with a line from the thread that caused it, and signals. */
  #drawEvents({ wakes, signals }: Tracks, middle: number, middles: Map<number, number>, bar: number): void {
    const pen = this.#pen;
    pen.fillStyle = this.#palette.wake;
    for (const { start, end, detail: waker } of this.#visible(wakes.marks)) {
      const x = this.#x(start);
      const from = middles.get(waker ?? 0);
      const side = from !== undefined && from > middle ? 1 : -1;
      const tip = middle + (side * bar) / 2;
      if (from !== undefined && start >= this.#start) pen.fillRect(x + 0.5, tip, 1, from - (side * bar) / 2 - tip);
      this.#wedge(x + 1, this.#x(end) + 1, tip, side);
    }
    pen.fillStyle = this.#palette.danger;
    pen.textAlign = "right";
    let labelledUntil = LEFT;
    for (const { start, end, detail: name } of this.#visible(signals.marks)) {
      const x = this.#x(start);
      this.#wedge(x + 1, this.#x(end) + 1, middle + bar / 2, 1);
      if (bar >= MIN_LABELLED_BAR && x - 5 - pen.measureText(name).width > labelledUntil)
        pen.fillText(name, x - 5, middle + bar / 2 + 3);
      labelledUntil = x + 4;
    }
  }

  /** An arrowhead that points at a bar from `side`, drawn out to a band where many have merged. */
  #wedge(left: number, right: number, tip: number, side: number): void {
    const pen = this.#pen;
    pen.beginPath();
    pen.moveTo(left, tip);
    pen.lineTo(right, tip);
    pen.lineTo(right + 3.5, tip + side * 5);
    pen.lineTo(left - 3.5, tip + side * 5);
    pen.fill();
  }
}
