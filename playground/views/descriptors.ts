import type { DescriptorSnapshot, Snapshot } from "wakefd";
import { eventChips, fileCells, row, rowsOf } from "./rows.js";

interface Held extends DescriptorSnapshot {
  pids: number[];
}

/** What `fork` has copied is listed once, under all its holders. */
function groupByHolders({ processes }: Snapshot): Map<string, Held[]> {
  const held = new Map<string, Held>();
  for (const { pid, descriptors } of processes) {
    for (const descriptor of descriptors) {
      const key = `${descriptor.fd} ${descriptor.file.id}`;
      if (!held.has(key)) held.set(key, { ...descriptor, pids: [] });
      held.get(key)?.pids.push(pid);
    }
  }
  const groups = new Map<string, Held[]>();
  for (const descriptor of held.values()) {
    const holders = descriptor.pids.join(", ");
    if (!groups.has(holders)) groups.set(holders, []);
    groups.get(holders)?.push(descriptor);
  }
  return groups;
}

function descriptorRow({ fd, file }: Held): HTMLElement {
  return row("", ...fileCells(fd, file), eventChips(file.events));
}

export function descriptorRows(snapshot: Snapshot): HTMLElement[] {
  return rowsOf([...groupByHolders(snapshot)], ([holders, descriptors]) => [
    row("heading", `pid ${holders}`),
    ...rowsOf(descriptors, (descriptor) => [descriptorRow(descriptor)]),
  ]);
}
