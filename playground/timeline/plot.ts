import { formatDuration } from "../duration.js";
import { type Palette, watchPalette } from "../theme.js";
import { type History, type Lane, type Tracks, ZOOMS } from "./history.js";
import type { Mark } from "./track.js";

const LEFT = 72;
const RIGHT = 16;
const AXIS_HEIGHT = 22;
const MAX_LANE_HEIGHT = 56;
const MIN_MARK_WIDTH = 2;
const MIN_TICK_SPACING = 80;
/** In milliseconds. Past the last, whole hours in powers of ten. */
const TICK_STEPS = [0.1, 0.5, 1, 5, 10, 20, 50, 100, 200, 500, 1e3, 2e3, 5e3, 1e4, 3e4, 6e4, 12e4, 3e5, 6e5, 18e5];
const HOUR = 36e5;

/** Draws a history on a canvas. */
export class Plot {
  readonly #canvas: HTMLCanvasElement;
  readonly #pen: CanvasRenderingContext2D;
  readonly #font: string;
  #palette!: Palette;
  #width = 0;
  #height = 0;
  #start = 0;
  #span = 1;

  /** `onStale` is called when the picture must be drawn again. */
  constructor(canvas: HTMLCanvasElement, onStale: () => void) {
    this.#canvas = canvas;
    this.#pen = canvas.getContext("2d") as CanvasRenderingContext2D;
    this.#font = `10.5px ${getComputedStyle(canvas).fontFamily}`;
    watchPalette((palette) => {
      this.#palette = palette;
      onStale();
    });
    new ResizeObserver(([{ contentRect }]) => {
      this.#width = contentRect.width;
      this.#height = contentRect.height;
      canvas.width = Math.round(this.#width * devicePixelRatio);
      canvas.height = Math.round(this.#height * devicePixelRatio);
      onStale();
    }).observe(canvas);
  }

  draw(history: History, now: number, zoom: number): void {
    const pen = this.#pen;
    const { window } = ZOOMS[zoom];
    this.#span = window === Infinity ? Math.max(now, 1) : window;
    this.#start = Math.max(0, now - this.#span);
    const scale = this.#canvas.width / this.#width;
    pen.setTransform(scale, 0, 0, scale, 0, 0);
    pen.clearRect(0, 0, this.#width, this.#height);
    pen.font = this.#font;
    pen.textBaseline = "middle";
    this.#drawAxis();

    const lanes = [...history.lanes.values()].filter(({ state, since }) => state !== "ended" || since >= this.#start);
    const room = this.#height - AXIS_HEIGHT;
    const height = Math.min(MAX_LANE_HEIGHT, (room - 6) / lanes.length);
    const top = (room - height * lanes.length) / 2 + 3;
    const middles = new Map(lanes.map(({ tid }, index) => [tid, Math.round(top + (index + 0.5) * height)]));
    const bar = Math.max(3, Math.round(height * 0.4));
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

  #drawLane(lane: Lane, tracks: Tracks, now: number, middle: number, bar: number): void {
    const pen = this.#pen;
    const { text, muted, accent, queued } = this.#palette;
    const { state, since } = lane;
    const fill = (color: string, height: number, marks: readonly Mark<unknown>[]): void => {
      pen.fillStyle = color;
      for (const { start, end } of this.#visible(marks)) {
        const x = this.#x(start);
        pen.fillRect(x, middle - Math.floor(height / 2), Math.max(MIN_MARK_WIDTH, this.#x(end) - x), height);
      }
    };
    const current = [{ start: since, end: now, detail: lane.call }];

    pen.textAlign = "left";
    pen.fillStyle = state === "ended" ? muted : text;
    pen.fillText(`${lane.tid === lane.pid ? "pid" : " tid"} ${lane.tid}`, 12, middle);
    fill(muted, 1, [{ start: lane.born, end: state === "ended" ? since : now, detail: "" }]);
    pen.textAlign = "center";
    for (const { start, end, detail } of this.#visible(
      state === "asleep" ? tracks.sleeps.concat(current) : tracks.sleeps,
    )) {
      const [left, right] = [this.#x(start), this.#x(end)];
      if (bar >= 8 && pen.measureText(detail).width + 8 < right - left)
        pen.fillText(detail, (left + right) / 2, middle - 7);
    }
    fill(queued, Math.ceil(bar / 2), tracks.runnable.marks);
    if (state === "runnable") fill(queued, Math.ceil(bar / 2), current);
    fill(accent, bar, tracks.running.marks);
    if (state === "running") fill(accent, bar, current);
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
      if (bar >= 8 && x - 5 - pen.measureText(name).width > labelledUntil)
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
