import type { EventName, FileSnapshot } from "wakefd";
import { type Content, element } from "../dom.js";

/** More would slow the page and be read by nobody. */
const MAX_ROWS = 40;

export const row = (className: string, ...cells: Content[]): HTMLElement =>
  element("div", `row ${className}`, ...cells);

export const cell = (className: string, ...content: Content[]): HTMLElement => element("span", className, ...content);

export const note = (text: string): HTMLElement => element("p", "note", text);

/** A descriptor's number, kind and state. The only pipes that the playground holds are the standard streams. */
export function fileCells(fd: number, { kind, sharedWithHost, description }: FileSnapshot): HTMLElement[] {
  const name = kind === "pipe" && sharedWithHost ? "terminal" : kind;
  return [cell("id", String(fd)), cell("name", name), cell("detail", description)];
}

/** `active` are lit. */
export function eventChips(events: readonly EventName[], active: readonly EventName[] = events): HTMLElement {
  return cell("chips", ...events.map((name) => cell(active.includes(name) ? "chip lit" : "chip", name)));
}

/** The rows of the first items, and a note of how many were left out. */
export function rowsOf<Item>(items: readonly Item[], render: (item: Item) => HTMLElement[]): HTMLElement[] {
  const rows: HTMLElement[] = [];
  let shown = 0;
  while (shown < items.length && rows.length < MAX_ROWS) rows.push(...render(items[shown++]));
  return shown < items.length ? [...rows, note(`and ${items.length - shown} more`)] : rows;
}
