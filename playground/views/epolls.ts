import type { EventName, FileSnapshot, Snapshot, WatchSnapshot } from "wakefd";
import { cell, eventChips, fileCells, row, rowsOf } from "./rows.js";

/** Every entry has them, asked for or not. */
const IMPLIED: readonly EventName[] = ["ERR", "HUP"];
const MAX_READY_SHOWN = 12;

interface EpollSet {
  pid: number;
  fd: number;
  file: Extract<FileSnapshot, { kind: "epoll" }>;
}

/** Each set once, under the first descriptor that holds it. */
function epollSets({ processes }: Snapshot): EpollSet[] {
  const sets = new Map<number, EpollSet>();
  for (const { pid, descriptors } of processes) {
    for (const { fd, file } of descriptors) {
      if (file.kind === "epoll" && !sets.has(file.id)) sets.set(file.id, { pid, fd, file });
    }
  }
  return [...sets.values()];
}

function watchRow({ fd, file, events }: WatchSnapshot, isReady: boolean): HTMLElement {
  const shown = events.filter((name) => !IMPLIED.includes(name) || file.events.includes(name));
  return row(isReady ? "ready" : "", ...fileCells(fd, file), eventChips(shown, file.events));
}

function readyList(ready: readonly number[]): HTMLElement {
  const chips = ready.slice(0, MAX_READY_SHOWN).map((fd) => cell("chip lit", `fd ${fd}`));
  const rest = ready.length > MAX_READY_SHOWN ? `and ${ready.length - MAX_READY_SHOWN} more` : "";
  return row("heading ready-list", "ready list", cell("chips", ...chips), ready.length ? rest : cell("chip", "empty"));
}

export function epollRows(snapshot: Snapshot): HTMLElement[] {
  return rowsOf(epollSets(snapshot), ({ pid, fd, file: { interest, ready } }) => [
    row("heading", `interest list of fd ${fd}, pid ${pid}`),
    ...rowsOf(interest, (watch) => [watchRow(watch, ready.includes(watch.fd))]),
    readyList(ready),
  ]);
}
