import type { Snapshot } from "wakefd";
import { byId, updateChildren } from "./dom.js";
import type { Run } from "./run.js";
import { History, ZOOMS } from "./timeline/history.js";
import { Plot } from "./timeline/plot.js";
import { descriptorRows } from "./views/descriptors.js";
import { epollRows } from "./views/epolls.js";
import { note } from "./views/rows.js";
import { taskRows } from "./views/tasks.js";
import { timerRows } from "./views/timers.js";

/** The least time between two snapshots. A large one, like a slow frame, earns a longer rest. */
const REFRESH_MS = 100;
/** A frame that takes longer is followed by a rest of twice its length, or drawing would starve the guests. */
const SLOW_FRAME_MS = 8;
const MAX_REST_MS = 500;
const NOTHING: Snapshot = { time: 0, processes: [] };

const VIEWS = [
  { id: "tasks", rows: taskRows, empty: "No process is running." },
  { id: "epolls", rows: epollRows, empty: "No epoll set is open." },
  { id: "timers", rows: timerRows, empty: "No timer is armed." },
  { id: "descriptors", rows: descriptorRows, empty: "No descriptor is open." },
];

/** Keeps the live views up with a run. It draws by the frame, never by the event. */
export class Monitor {
  readonly #zoom = byId<HTMLSelectElement>("zoom");
  readonly #plot: Plot;
  #run: Run | undefined;
  #frame = 0;
  #rest = 0;
  #nextRefresh = 0;

  constructor() {
    this.#plot = new Plot(byId("timeline"), () => this.#requestFrame());
    this.#zoom.append(...ZOOMS.map(({ label }) => new Option(label)));
    this.#zoom.addEventListener("change", () => this.#requestFrame());
    this.setDefaultZoom(false);
  }

  /** Virtual time races, so there only the whole run can be followed. */
  setDefaultZoom(isVirtual: boolean): void {
    this.#zoom.selectedIndex = ZOOMS.findIndex(({ window }) => window === (isVirtual ? Infinity : 10_000));
  }

  follow(run: Run | undefined): void {
    this.#run = run;
    this.#showSnapshot(NOTHING);
    this.#nextRefresh = 0;
    this.#requestFrame();
  }

  #requestFrame(): void {
    this.#frame ||= requestAnimationFrame(() => {
      const run = this.#run;
      const start = performance.now();
      this.#frame = 0;
      clearTimeout(this.#rest);
      if (!run?.isLive || start >= this.#nextRefresh) void this.#refreshLists(run);
      this.#plot.draw(run?.history ?? new History(), run?.now ?? 0, this.#zoom.selectedIndex);
      // The timer fires after layout and painting, so they count too.
      if (run?.isLive) this.#rest = window.setTimeout(() => this.#restAfter(performance.now() - start));
    });
  }

  #restAfter(frameMs: number): void {
    if (frameMs < SLOW_FRAME_MS) this.#requestFrame();
    else this.#rest = window.setTimeout(() => this.#requestFrame(), Math.min(2 * frameMs, MAX_REST_MS));
  }

  async #refreshLists(run: Run | undefined): Promise<void> {
    const start = performance.now();
    this.#nextRefresh = Infinity;
    const snapshot = await run?.inspect();
    if (run !== this.#run) return;
    // When a run has ended, the last that was seen of it stays.
    if (snapshot?.processes.length) this.#showSnapshot(snapshot);
    updateChildren(byId("calls"), run?.log.rows() ?? []);
    byId("call-count").textContent = run ? run.log.calls.toLocaleString("en") : "";
    this.#nextRefresh = performance.now() + Math.max(REFRESH_MS, 2 * (performance.now() - start));
  }

  #showSnapshot(snapshot: Snapshot): void {
    for (const view of VIEWS) {
      const rows = view.rows(snapshot);
      updateChildren(byId(view.id), rows.length ? rows : [note(view.empty)]);
    }
    const hasSocket = snapshot.processes.some(({ descriptors }) =>
      descriptors.some(({ file }) => file.kind === "socket"),
    );
    byId("request").hidden = !hasSocket;
  }
}
