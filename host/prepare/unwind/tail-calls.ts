/**
 * A function that made a tail call has no frame, yet its caller's rewind goes to its twin. The frame that the twin
 * finds is then another function's, and the number of the site tells whose.
 */
import { i32Const, ifTrue } from "../../wasm/assembler.js";
import { addFunction, type Module } from "../../wasm/module.js";
import { Op, type ValueType } from "../../wasm/opcodes.js";
import { type Bytes, flatten, u32 } from "../../wasm/writer.js";
import type { Context } from "./context.js";

export interface Twin {
  index: number;
  /** The function's sites are those from `firstSite` up to `endSite`. */
  firstSite: number;
  endSite: number;
  makesTailCalls: boolean;
}

/** `twins` are in the order of their sites. */
export function followTailCalls(module: Module, context: Context, twins: readonly Twin[]): void {
  const resultsOf = ({ index }: Twin) => module.types[module.functions[index].type].results;
  const finders = new Map<string, number>();

  /** A tail call keeps the type of the results, so one function serves each such type. */
  const finderFor = (results: readonly ValueType[]): number => {
    const key = String(results);
    if (!finders.has(key)) {
      const candidates = twins.filter((twin) => twin.endSite > twin.firstSite && String(resultsOf(twin)) === key);
      finders.set(key, addFunction(module, { name: "wakefd.find_frame", results, body: search(context, candidates) }));
    }
    return finders.get(key) as number;
  };

  for (const twin of twins.filter(({ makesTailCalls }) => makesTailCalls)) {
    const { firstSite, endSite } = twin;
    const isForeign = [context.site, i32Const(firstSite), Op.i32Sub, i32Const(endSite - firstSite), Op.i32GeU];
    const func = module.functions[twin.index];
    func.body = flatten([isForeign, ifTrue(Op.returnCall, u32(finderFor(resultsOf(twin)))), func.body]);
  }
}

/** A site that is no twin's traps, so that a corrupt context cannot go round for ever. */
function search(context: Context, twins: readonly Twin[]): Bytes {
  if (twins.length === 0) return Op.unreachable;
  const half = twins.length >> 1;
  const { index, firstSite, endSite } = twins[half];
  const ifBelow = (site: number, body: Bytes) => [context.site, i32Const(site), Op.i32LtU, ifTrue(body)];
  return [
    ifBelow(firstSite, search(context, twins.slice(0, half))),
    ifBelow(endSite, [Op.returnCall, u32(index)]),
    search(context, twins.slice(half + 1)),
  ];
}
