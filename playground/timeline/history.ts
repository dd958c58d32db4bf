import type { TraceEvent } from "wakefd";
import { type Mark, Track } from "./track.js";

export const ZOOMS = [
  { label: "last 100 ms", window: 100 },
  { label: "last second", window: 1000 },
  { label: "last 10 s", window: 10_000 },
  { label: "whole run", window: Infinity },
] as const;

const STOP_SIGNALS: readonly string[] = ["SIGSTOP", "SIGTSTP", "SIGTTIN", "SIGTTOU"];
const MAX_LANES = 16;
/** A shorter sleep has no room for its name. */
const NAMED_SLEEP = 1 / 40;

/** What one thread did, at one zoom. */
export class Tracks {
  readonly running: Track;
  readonly runnable: Track;
  /** With the thread that did it, if one did. */
  readonly wakes: Track<number | null>;
  readonly signals: Track<string>;
  /** The latest long sleeps, with their calls. They are never merged. */
  readonly sleeps: Mark<string>[] = [];
  readonly #window: number;

  constructor(window: number) {
    this.running = new Track(window);
    this.runnable = new Track(window);
    this.wakes = new Track(window);
    this.signals = new Track(window);
    this.#window = window;
  }

  addSleep(start: number, end: number, call: string): void {
    if (end - start < Math.min(this.#window, end) * NAMED_SLEEP) return;
    if (this.sleeps.push({ start, end, covered: end - start, detail: call }) > 2 / NAMED_SLEEP) this.sleeps.shift();
  }
}

export type LaneState = "running" | "runnable" | "asleep" | "ended";

export class Lane {
  readonly pid: number;
  readonly tid: number;
  readonly born: number;
  /** One for each of `ZOOMS`. */
  readonly zooms = ZOOMS.map(({ window }) => new Tracks(window));
  state: LaneState = "runnable";
  since: number;
  /** What it is asleep in. */
  call = "";

  constructor({ pid, tid, time }: TraceEvent) {
    this.pid = pid;
    this.tid = tid;
    this.born = time;
    this.since = time;
  }

  record(event: TraceEvent): void {
    const { time } = event;
    switch (event.type) {
      case "run":
        this.#enter("running", time);
        break;
      case "preempt":
        this.#enter("runnable", time);
        break;
      case "sleep":
        this.#enter("asleep", time);
        this.call = event.call;
        break;
      case "wake":
        this.#enter("runnable", time);
        for (const { wakes } of this.zooms) wakes.add(time, time, event.by);
        break;
      case "signal":
        for (const { signals } of this.zooms) signals.add(time, time, event.signal);
        break;
      case "exit":
        this.#enter("ended", time);
    }
  }

  /** Shown as a sleep, since the thread cannot run. */
  stop(time: number): void {
    this.#enter("asleep", time);
    this.call = "stopped";
  }

  #enter(next: LaneState, time: number): void {
    const { state, since } = this;
    for (const tracks of this.zooms) {
      if (state === "asleep") tracks.addSleep(since, time, this.call);
      else if (state !== "ended") tracks[state].add(since, time);
    }
    this.state = next;
    this.since = time;
  }
}

/** A lane for each thread. When there are too many, one that has ended gives way. */
export class History {
  readonly lanes = new Map<number, Lane>();
  /** The time of the latest event. */
  time = 0;
  #previous: TraceEvent | undefined;

  record(event: TraceEvent): void {
    this.time = event.time;
    const previous = this.#previous;
    this.#previous = event;
    if (event.type === "call") return;
    (this.lanes.get(event.tid) ?? this.#open(event))?.record(event);
    // A stop shows as its signal and then at once the loss of the processor.
    if (event.type !== "preempt" || previous?.type !== "signal" || !STOP_SIGNALS.includes(previous.signal)) return;
    for (const lane of this.lanes.values())
      if (lane.pid === event.pid && lane.state === "runnable") lane.stop(event.time);
  }

  #open(event: TraceEvent): Lane | undefined {
    if (this.lanes.size === MAX_LANES) {
      const ended = [...this.lanes.values()].find(({ state }) => state === "ended");
      if (!ended) return undefined;
      this.lanes.delete(ended.tid);
    }
    const lane = new Lane(event);
    this.lanes.set(lane.tid, lane);
    return lane;
  }
}
