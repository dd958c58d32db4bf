import type { DescriptorSnapshot, Snapshot } from "wakefd";
import { eventChips, fileCells, row, rowsOf } from "./rows.js";

const MAX_HOLDERS_NAMED = 8;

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

function nameHolders(pids: readonly number[]): string {
  const more = pids.length - MAX_HOLDERS_NAMED;
  return `pid ${pids.slice(0, MAX_HOLDERS_NAMED).join(", ")}${more > 0 ? ` and ${more} more` : ""}`;
}

function descriptorRow({ fd, file }: Held): HTMLElement {
  return row("", ...fileCells(fd, file), eventChips(file.events));
}

export function descriptorRows(snapshot: Snapshot): HTMLElement[] {
  return rowsOf([...groupByHolders(snapshot).values()], (descriptors) => [
    row("heading", nameHolders(descriptors[0].pids)),
    ...rowsOf(descriptors, (descriptor) => [descriptorRow(descriptor)]),
  ]);
}
