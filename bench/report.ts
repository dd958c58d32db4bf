import { type Figures, QUIETEST } from "./figures.js";

interface Row {
  readonly name: string;
  readonly figure: string;
  /** What the figure is divided by, and its name. */
  readonly against: readonly [label: string, base: (figures: Figures) => number];
  /** The ratio that is aimed at: at most this or, if negative, at least its opposite. */
  readonly target?: number;
  readonly unit?: "B" | "/s";
}

const by = (label: string, name: string): Row["against"] => [label, (figures) => figures[name]];
const FLOOR = by("floor", "floor");
const SWITCH = by("switch floor", "switch_floor");
const COMPUTE = ["matrix", "crc", "sort", "snprintf", "sieve"];

const againstNative = (name: string, figure: string, target: number): Row => ({
  name,
  figure,
  against: by("native", `native:${figure}`),
  target,
});

const amongMany = (name: string, figure: string, many: number, few: number, target?: number): Row => ({
  name: `${name}, among ${many.toLocaleString("en")}`,
  figure: `${many}:${figure}`,
  against: by(`among ${few.toLocaleString("en")}`, `${few}:${figure}`),
  target,
});

// biome-ignore format: one row a line
const ROWS: readonly Row[] = [
  { name: "eventfd write + read", figure: "eventfd", against: FLOOR, target: 4 },
  { name: "eventfd write + read", figure: "eventfd", against: by("WASIX", "wasix"), target: 1 / 50 },
  { name: "write + epoll_wait + read", figure: "epoll", against: FLOOR, target: 7 },
  { name: "pipe, 64 B", figure: "pipe", against: FLOOR, target: 8 },
  { name: "socket pair, 64 B", figure: "socketpair", against: FLOOR, target: 8 },
  { name: "pipe, 64 KiB", figure: "pipe_large", against: by("two copies", "two_copies"), target: 1.5 },
  { name: "round trip, threads", figure: "thread_switch", against: SWITCH, target: 4 },
  { name: "round trip, processes", figure: "process_switch", against: SWITCH, target: 4 },
  { name: "timerfd_settime", figure: "timerfd_settime", against: ["clock + 4 floors", (all) => all.clock_read + 4 * all.floor], target: 1 },
  againstNative("raise with a handler", "raise", 1 / 5),
  againstNative("thread create + join", "thread_create", 1 / 5),
  againstNative("fork + exit + wait", "fork", 1),
  amongMany("epoll_wait", "epoll_wait", 100_000, 10, 1.2),
  amongMany("epoll_wait", "epoll_wait", 1_000_000, 10, 1.2),
  amongMany("re-arming a timer", "rearm", 1_000_000, 10, 1.5),
  amongMany("re-arming a random timer", "rearm_any", 1_000_000, 10),
  amongMany("close, per eventfd", "close_per_eventfd", 1_000_000, 100_000),
  amongMany("close, per timer", "close_per_timer", 1_000_000, 100_000),
  amongMany("fork + exit, per descriptor", "fork_per_descriptor", 1_000_000, 100_000),
  { name: "exit, per thread of 10,000", figure: "1000000:exit_per_thread", against: by("of 1,000", "100000:exit_per_thread") },
  { name: "kernel memory, epoll entry", figure: "entry_bytes", against: ["96 B", () => 96], target: 1, unit: "B" },
  { name: "kernel memory, eventfd", figure: "eventfd_bytes", against: ["128 B", () => 128], target: 1, unit: "B" },
  { name: "kernel memory, second million", figure: "second_round_bytes", against: by("the first", "first_round_bytes"), target: 1, unit: "B" },
  ...COMPUTE.map((name): Row => ({ name, figure: name, against: by("plain", `plain:${name}`) })),
  { name: "CPU-bound, geometric mean", figure: "compute", against: by("plain", "plain:compute"), target: 1.25 },
  { name: "HTTP server under wrk", figure: "http", against: by("node:net", "bare_http"), target: -0.8, unit: "/s" },
  { name: "HTTP server, processor time a request", figure: "http_cost", against: by("node:net", "bare_http_cost") },
  { name: "timer lateness, 99th percentile", figure: "p99_lateness", against: by("setTimeout", "timeout_lateness"), target: 1 },
  { name: "timer lateness, least", figure: "least_lateness", against: ["1 ms", () => 1e6], target: -Number.MIN_VALUE },
  { name: "wakefd run hello.wasm", figure: "start_up", against: by("node:wasi", "wasi_start_up"), target: 1.5 },
];

const rounded = (value: number): string =>
  Number(value.toPrecision(3)).toLocaleString("en", { maximumFractionDigits: 4 });

export function show(value: number | undefined, unit?: string): string {
  if (value === undefined) return "";
  if (unit === "B" && value >= 1e6) return `${rounded(value / 1e6)} MB`;
  if (unit) return `${rounded(value)} ${unit}`;
  const scale = Math.abs(value) >= 1e6 ? 2 : Math.abs(value) >= 1e3 ? 1 : 0;
  return `${rounded(value / 1000 ** scale)} ${["ns", "µs", "ms"][scale]}`;
}

function verdict(ratio: number, target: number | undefined): string {
  if (target === undefined) return "";
  const isMet = target < 0 ? ratio >= -target - Number.MIN_VALUE : ratio <= target;
  return `${target < 0 ? "≥" : "≤"} ${rounded(Math.abs(target))}${isMet ? "" : " **missed**"}`;
}

function withMeans(figures: Figures): Figures {
  const mean = (prefix: string): number =>
    COMPUTE.reduce((product, name) => product * figures[prefix + name], 1) ** (1 / COMPUTE.length);
  return { ...figures, compute: mean(""), "plain:compute": mean("plain:") };
}

/** A Markdown table of the rows that have been measured. */
export function report(measured: Figures): string {
  const figures = withMeans(measured);
  const quietest = withMeans(
    Object.fromEntries(Object.keys(measured).map((name) => [name, measured[QUIETEST + name] ?? measured[name]])),
  );
  const lines = ROWS.flatMap(({ name, figure, against: [label, base], target, unit }) => {
    const ratio = figures[figure] / base(figures);
    if (Number.isNaN(ratio)) return [];
    const quietRatio =
      QUIETEST + figure in measured || figure === "compute" ? rounded(quietest[figure] / base(quietest)) : "";
    const cells = [
      show(figures[figure], unit),
      show(figures[`native:${figure}`]),
      `${label}: ${show(base(figures), unit)}`,
    ];
    return [`| ${[name, ...cells, rounded(ratio), verdict(ratio, target), quietRatio].join(" | ")} |`];
  });
  const head = ["| Row | wakefd | Native | Against | Ratio | Target | Quietest |", "|---|--:|--:|---|--:|---|--:|"];
  return [...head, ...lines].join("\n");
}
