/** Writes the copy of a function that a rewind enters. It has the same locals, but none of them is a parameter. */
import { block, br, brTable, call, i32Const, zero } from "../../wasm/assembler.js";
import { Instructions } from "../../wasm/instructions.js";
import { blockType, type Func, type Module } from "../../wasm/module.js";
import { closesBlock, Op, opensBlock } from "../../wasm/opcodes.js";
import { type Bytes, u32, Writer } from "../../wasm/writer.js";
import type { Context } from "./context.js";
import type { Frames } from "./frames.js";
import { checkGrowth } from "./growth.js";
import type { Handler, Inner, Plan, Region, Site } from "./plan.js";

export interface Setting {
  module: Module;
  context: Context;
  plan: Plan;
  frames: Frames;
  /** From the index of each function to that of its twin. */
  twins: ReadonlyMap<number, number>;
}

export function writeTwin(func: Func, setting: Setting): Uint8Array {
  const { body } = func;
  const { plan, frames } = setting;
  const out = new Writer(2 * body.length);
  /** How many blocks are open in the output, and how many were just inside each open block of the input. */
  let depth = 0;
  const open = [0];
  const relabel = (label: number) => depth - open[open.length - 1 - label];
  const endLabel = () => {
    out.write(Op.end);
    depth--;
  };
  const startRegion = (region: Region) => {
    for (const label of region.labels.toReversed()) {
      out.write(block(blockType(setting.module, region.params, label.results)));
      label.depth = ++depth;
    }
    if (region.ways.length > 0) out.write(setting.context.unlessNormal(dispatch(region, depth + 1, setting)));
  };

  startRegion(plan.body);
  for (const at = new Instructions(body); at.next(); ) {
    const { op, start } = at;
    const isControl = op <= Op.tryTable;
    if (!isControl) {
      at.copyTo(out);
      continue;
    }
    checkGrowth(func, out.length);
    const hoisted = plan.hoisted.get(start);
    if (hoisted) {
      open.push(hoisted.depth);
      continue;
    }
    if (plan.inner.has(start)) endLabel();
    if (closesBlock(op)) {
      open.pop();
      depth--;
    }
    at.copyRelabelled(out, relabel);
    if (opensBlock(op)) open.push(++depth);

    const region = plan.regions.get(start);
    if (region) startRegion(region);
    const site = plan.sites.get(start);
    if (site) {
      endLabel();
      out.write(frames.leaveIfUnwinding(site));
    }
  }
  return out.finish();
}

/** Takes the way that leads to the frame's site. The code is for a place where `depth` blocks are open. */
function dispatch({ firstSite, ways }: Region, depth: number, setting: Setting): Bytes {
  if (ways.length === 1) return goTo(ways[0].to, depth, setting);
  const last = ways.length - 1;
  const wayOfSite = ways
    .slice(0, last)
    .flatMap(({ end }, way) => new Array<number>(end - (way === 0 ? firstSite : ways[way - 1].end)).fill(way));
  return [
    ways.map(() => block()),
    [setting.context.site, i32Const(firstSite), Op.i32Sub, brTable(wayOfSite, last)],
    ways.map(({ to }, way) => [Op.end, goTo(to, depth + last - way, setting)]),
  ];
}

function goTo(target: Site | Inner | Handler, depth: number, { context, frames, twins }: Setting): Bytes {
  if (target.kind === "handler") return [target.payload.map(zero), Op.throw, u32(target.tag ?? context.privateTag)];
  const jump = br(depth - target.label.depth);
  if (target.kind === "inner") {
    const { params, firstArmEnd } = target;
    const condition = firstArmEnd === undefined ? [] : [context.site, i32Const(firstArmEnd), Op.i32LtU];
    return [params.map(zero), condition, jump];
  }
  const twin = target.callee === undefined ? undefined : twins.get(target.callee);
  return [frames.restore(target), twin === undefined ? [frames.operands(target), target.code] : call(twin), jump];
}
