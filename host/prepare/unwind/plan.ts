/**
 * Finds the way by which a rewind reaches each site of a function whose operands have been spilled.
 *
 * Wasm jumps only to the end of a block that is already open. So every block that holds a site is opened early, at
 * the start of its region, together with one new block that ends at each site. A region is code that can be entered
 * only at its start: the function, a loop, or an arm of an `if` or a `try`. One jump takes a rewind from there to the
 * site, or to the start of the inner region that holds it.
 */
import { Instructions } from "../../wasm/instructions.js";
import type { Func, Module, Signature } from "../../wasm/module.js";
import { closesBlock, Op, opensBlock, startsArm, Type, type ValueType } from "../../wasm/opcodes.js";
import { armOperands, blockSignature, callSignature } from "../../wasm/stack-effects.js";
import type { Sites } from "./sites.js";

/** A block that opens at the start of its region. */
export interface Label {
  results: readonly ValueType[];
  /** How many blocks are open just inside it. Known once it has been written. */
  depth: number;
}

export interface Site {
  kind: "site";
  /** Sites are numbered through the module, in the order of the code. */
  number: number;
  /** The call instruction, and its offset. */
  code: Uint8Array;
  start: number;
  /** Undefined if the call is indirect. */
  callee: number | undefined;
  params: readonly ValueType[];
  /** Ends just after the call. */
  label: Label;
  /** In a handler that rethrows. An exception cannot be stored, so the stack cannot unwind from here. */
  holdsException: boolean;
}

/** A `loop`, `if`, `try` or `try_table` that holds a site. */
export interface Inner {
  kind: "inner";
  params: readonly ValueType[];
  /** Ends just before it. */
  label: Label;
  /** For an `if`: the sites below this are in its first arm. */
  firstArmEnd?: number;
}

/** A `catch` or `catch_all` that holds a site. The way in is to throw from the body of its `try`. */
export interface Handler {
  kind: "handler";
  tag: number | undefined;
  payload: readonly ValueType[];
}

export interface Region {
  /** What is on the stack at its start. */
  params: readonly ValueType[];
  /** In the order in which they end. */
  labels: Label[];
  firstSite: number;
  /** Each serves the sites from the previous one's `end` up to its own. */
  ways: { to: Site | Inner | Handler; end: number }[];
}

/** The maps are keyed by the offset of an instruction. */
export interface Plan {
  body: Region;
  /** The region that starts after the instruction. */
  regions: Map<number, Region>;
  sites: Map<number, Site>;
  /** The `block` instructions that open early. */
  hoisted: Map<number, Label>;
  inner: Set<number>;
}

interface OpenBlock {
  /** Absent unless the block holds a site. */
  region?: Region;
  signature: Signature;
  hoisted?: Label;
  inner?: Inner;
  firstArm?: Region;
  handler?: Handler;
  rethrows?: boolean;
}

export function planRewinds(module: Module, func: Func, sites: Sites, firstSite: number): Plan {
  const enclosing = sites.enclosingBlocks(func.body);
  const found: Site[] = [];
  const nextSite = () => firstSite + found.length;
  const newRegion = (params: readonly ValueType[]): Region => ({
    params,
    labels: [],
    firstSite: nextSite(),
    ways: [],
  });
  const plan: Plan = {
    body: newRegion([]),
    regions: new Map(),
    sites: new Map(),
    hoisted: new Map(),
    inner: new Set(),
  };
  const open: OpenBlock[] = [{ region: plan.body, signature: module.types[func.type] }];

  const finishArm = ({ region, inner, firstArm, handler, rethrows }: OpenBlock) => {
    if (!region || !inner) return;
    if (region === firstArm && inner.firstArmEnd !== undefined) inner.firstArmEnd = nextSite();
    if (handler && nextSite() > region.firstSite) firstArm?.ways.push({ to: handler, end: nextSite() });
    if (rethrows) for (const site of found.slice(region.firstSite - firstSite)) site.holdsException = true;
  };

  for (const at = new Instructions(func.body); at.next(); ) {
    const { op, start } = at;
    const block = open[open.length - 1];
    if (opensBlock(op)) {
      const signature = blockSignature(module, at);
      const { params, results } = signature;
      if (!enclosing.has(start)) {
        open.push({ signature });
      } else if (op === Op.block) {
        const hoisted = { results, depth: 0 };
        plan.hoisted.set(start, hoisted);
        open.push({ signature, region: block.region, hoisted });
      } else {
        const label = { results: op === Op.if ? [...params, Type.i32] : params, depth: 0 };
        const inner: Inner = { kind: "inner", params, label, firstArmEnd: op === Op.if ? 0 : undefined };
        const region = newRegion(params);
        block.region?.labels.push(label);
        plan.inner.add(start);
        plan.regions.set(start, region);
        open.push({ signature, region, inner, firstArm: region });
      }
    } else if (startsArm(op) && block.inner) {
      finishArm(block);
      const payload = armOperands(module, at, block.signature);
      block.region = newRegion(payload);
      block.rethrows = false;
      if (op !== Op.else) block.handler = { kind: "handler", tag: op === Op.catch ? at.immediate : undefined, payload };
      plan.regions.set(start, block.region);
    } else if (closesBlock(op)) {
      finishArm(block);
      open.pop();
      const outer = open[open.length - 1]?.region;
      if (block.hoisted) outer?.labels.push(block.hoisted);
      if (block.inner) outer?.ways.push({ to: block.inner, end: nextSite() });
    } else if (op === Op.rethrow) {
      open[open.length - 1 - at.immediate].rethrows = true;
    } else if (sites.isSite(at)) {
      const { params, results } = callSignature(module, at);
      const code = func.body.subarray(start, at.offset);
      const callee = op === Op.call ? at.immediate : undefined;
      const label = { results, depth: 0 };
      const site: Site = {
        kind: "site",
        number: nextSite(),
        code,
        start,
        callee,
        params,
        label,
        holdsException: false,
      };
      found.push(site);
      plan.sites.set(start, site);
      block.region?.labels.push(label);
      block.region?.ways.push({ to: site, end: nextSite() });
    }
  }
  return plan;
}
