import { appendAtomicSection } from "../prepare/atomic-section.js";
import { prepare } from "../prepare/prepare.js";
import { decode, validate } from "../wasm/decode.js";
import type { Layout } from "./commands.js";

/** A row of wasm-ld's map: address, offset and size, and then a section, an input chunk or a symbol, by indent. */
const ROW = /^ *\S+ +[0-9a-f]+ +[0-9a-f]+ ( *)(.*)$/;
const CHUNK_INDENT = 8;

/** Where each function of the code section came from, in order. */
function functionOrigins(map: string): string[] {
  const origins: string[] = [];
  let section = "";
  for (const line of map.split(/\r?\n/)) {
    const [, indent, text] = ROW.exec(line) ?? [];
    if (indent === "") section = text;
    else if (section === "CODE" && indent?.length === CHUNK_INDENT) origins.push(text);
  }
  return origins;
}

/** Prepares the linker's output. What came from the SDK, the sysroot or the linker itself has no locks, so is atomic. */
export async function prepareLinked(linked: Uint8Array, map: string, layout: Layout, preempt: boolean) {
  await validate(linked);
  const firstDefined = decode(linked).functions.filter((func) => func.from).length;
  const lockless = [`${layout.sysroot}/`, `${layout.sdk}/`, "<internal>:"];
  const atomic = functionOrigins(map).flatMap((origin, index) =>
    lockless.some((prefix) => origin.startsWith(prefix)) ? [firstDefined + index] : [],
  );
  return prepare(appendAtomicSection(linked, atomic), { preempt });
}
