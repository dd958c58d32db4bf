import type { ProcessSnapshot, Snapshot, ThreadSnapshot } from "wakefd";
import { cell, row, rowsOf } from "./rows.js";

function threadRow(process: ProcessSnapshot, { tid, name, state, wait }: ThreadSnapshot): HTMLElement {
  const isMain = tid === process.pid;
  const pending = isMain ? process.pendingSignals.map((signal) => cell("chip pending", signal)) : [];
  return row(
    isMain ? "task" : "task thread",
    cell(`dot ${state}`),
    cell("id", String(tid)),
    cell("name", isMain ? name : "thread"),
    cell("detail", wait ? `waits for ${wait.description}` : state),
    cell("chips", ...pending),
  );
}

export function taskRows({ processes }: Snapshot): HTMLElement[] {
  return rowsOf(processes, (process) => {
    if (process.state !== "zombie") return rowsOf(process.threads, (thread) => [threadRow(process, thread)]);
    const cells = [
      cell("id", String(process.pid)),
      cell("name", "zombie"),
      cell("detail", "has ended, not yet reaped"),
    ];
    return [row("task", cell("dot zombie"), ...cells)];
  });
}
