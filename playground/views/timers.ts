import type { Snapshot, TimerSnapshot } from "wakefd";
import { formatDuration } from "../duration.js";
import { cell, row, rowsOf } from "./rows.js";

/** What a timer's `id` is the number of. */
const OWNERS: Record<TimerSnapshot["kind"], string> = { timerfd: "fd", posix: "id", itimer: "which", timeout: "task" };

function timerRow({ kind, id, remaining, interval }: TimerSnapshot): HTMLElement {
  const detail = `${OWNERS[kind]} ${id}${interval ? `, every ${formatDuration(interval)}` : ""}`;
  return row("", cell("name", kind), cell("detail", detail), cell("time", `in ${formatDuration(remaining)}`));
}

export function timerRows({ processes }: Snapshot): HTMLElement[] {
  const timers = processes.flatMap((process) => process.timers);
  return rowsOf(timers, (timer) => [timerRow(timer)]);
}
