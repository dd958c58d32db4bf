/**
 * Lets the call stack unwind into memory and rewind from it, by a variant of the method known as Asyncify.
 *
 * A function that can unwind only gains a test of a global after each site, behind which it saves its live locals
 * and returns. It is rewound in a twin, which can be entered at any site (see twin.ts) and runs until that call
 * of the function ends. The ways in cost an optimising compiler dearly, and this keeps them out of most calls.
 */
import { call } from "../../wasm/assembler.js";
import { replaceInstructions } from "../../wasm/instructions.js";
import { addFunction, localTypes, type Module } from "../../wasm/module.js";
import { Op } from "../../wasm/opcodes.js";
import { flatten } from "../../wasm/writer.js";
import { Context } from "./context.js";
import { Frames } from "./frames.js";
import { checkWork, watchGrowth } from "./growth.js";
import { planRewinds } from "./plan.js";
import { Sites } from "./sites.js";
import { spillOperands } from "./spill.js";
import { followTailCalls, type Twin } from "./tail-calls.js";
import { writeTwin } from "./twin.js";

/** The first `globalCount` globals are the module's own, and belong to the context. */
export function makeUnwindable(module: Module, globalCount: number): void {
  const sites = new Sites(module);
  const noteGrowth = watchGrowth(module);
  const context = new Context(module);
  const twins = new Map<number, number>();
  for (const [index, func] of [...module.functions].entries()) {
    if (func.from || !sites.canUnwind(index)) continue;
    checkWork(func);
    twins.set(index, addFunction(module, { name: func.name, results: module.types[func.type].results, body: [] }));
  }

  const written: Twin[] = [];
  for (const [index, twinIndex] of twins) {
    const func = module.functions[index];
    const kept = spillOperands(module, func, sites);
    const firstSite = written.at(-1)?.endSite ?? 0;
    const plan = planRewinds(module, func, sites, firstSite);
    const frames = new Frames(module, func, context, [...plan.sites.values()], kept);

    const twin = module.functions[twinIndex];
    twin.locals = localTypes(module, func);
    twin.body = writeTwin(func, { module, context, plan, frames, twins });
    const endSite = firstSite + plan.sites.size;
    written.push({ index: twinIndex, firstSite, endSite, makesTailCalls: sites.makesTailCalls(func.body) });

    const checked = replaceInstructions(func.body, ({ start }) => {
      const site = plan.sites.get(start);
      return site && [site.code, frames.leaveIfUnwinding(site)];
    });
    const redirect = sites.isCalledBlindly(index) ? context.unlessNormal(call(twinIndex), Op.return) : [];
    func.body = flatten([redirect, checked]);
    noteGrowth(func, func.body.length + twin.body.length);
  }
  followTailCalls(module, context, written);
  context.addExports(globalCount);
}
