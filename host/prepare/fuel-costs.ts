/**
 * Decides where fuel is burnt, and how much.
 *
 * A loop pays at its head for the longest way round. A function pays on entry for the longest way through, unless
 * it is short and cannot recurse: then its callers pay, and it keeps its code, and its speed, as they were.
 */
import { Instructions } from "../wasm/instructions.js";
import type { Func, Module } from "../wasm/module.js";
import {
  callsDirectly,
  callsIndirectly,
  closesBlock,
  neverFallsThrough,
  Op,
  opensBlock,
  startsArm,
  throws,
} from "../wasm/opcodes.js";

/** The most that callers pay on a function's behalf. */
const MOST_PREPAID = 1000;
/** For a callee that is not known here. */
const UNKNOWN_CALL_COST = 25;
const GROW_COST = 20000;
/** Engines take microseconds over an exception. */
const THROW_COST = 2000;
const BULK_COST = 10;
/** A bulk instruction burns one unit for every `1 << BULK_SHIFT` bytes. */
export const BULK_SHIFT = 3;
const MOST_PREPAID_BYTES = 1024;

export interface LoopCost {
  /** Zero if nothing jumps back. */
  cost: number;
  /** Nothing that the loop calls reads or sets the fuel, so a local can hold it meanwhile. */
  sealed: boolean;
}

export interface FunctionCost {
  cost: number;
  paysOnEntry: boolean;
  /** Neither the function nor what it calls touches the fuel or throws. */
  quiet: boolean;
  /** In the order of their `loop` instructions. */
  loops: LoopCost[];
  /** The offsets of the bulk instructions whose size is known only at run time. */
  bulk: Set<number>;
}

const IMPORT_COST: FunctionCost = {
  cost: UNKNOWN_CALL_COST,
  paysOnEntry: false,
  quiet: false,
  loops: [],
  bulk: new Set(),
};

function isBulk(op: number): boolean {
  if (op === Op.memoryCopy || op === Op.memoryFill || op === Op.memoryInit) return true;
  return op === Op.tableCopy || op === Op.tableFill || op === Op.tableInit;
}

/** By function index. */
export function measureFunctions(module: Module, payOnEntry?: ReadonlySet<Func>): FunctionCost[] {
  const costs = new Array<FunctionCost>(module.functions.length);
  for (const index of calleesFirst(module)) {
    const func = module.functions[index];
    costs[index] = func.from ? IMPORT_COST : measure(func.body, costs, payOnEntry?.has(func) ?? false);
  }
  return costs;
}

/** Depth-first post-order, so only a call that closes a cycle leads to a function that comes later. */
function calleesFirst(module: Module): number[] {
  const order: number[] = [];
  const seen = new Set<number>();
  const path = [{ index: -1, callees: [...module.functions.keys()] }];
  while (path.length > 0) {
    const { index, callees } = path[path.length - 1];
    const callee = callees.pop();
    if (callee === undefined) {
      path.pop();
      if (index >= 0) order.push(index);
    } else if (!seen.has(callee)) {
      seen.add(callee);
      const next: number[] = [];
      for (const at = new Instructions(module.functions[callee].body); at.next(); ) {
        if (callsDirectly(at.op)) next.push(at.immediate);
      }
      path.push({ index: callee, callees: next });
    }
  }
  return order;
}

interface OpenBlock {
  op: number;
  /** The distances from the function's entry to the block, and to the furthest jump to its label. */
  entry: number;
  jump: number;
  /** How many instructions before the block were not quiet. */
  noiseBefore: number;
  loop?: LoopCost;
}

function measure(body: Uint8Array, costs: readonly (FunctionCost | undefined)[], paysOnEntry: boolean): FunctionCost {
  const result: FunctionCost = { cost: 0, paysOnEntry, quiet: true, loops: [], bulk: new Set() };
  const open: OpenBlock[] = [{ op: Op.block, entry: 0, jump: -Infinity, noiseBefore: 0 }];
  // The longest way here from the entry, going round no loop. Code that cannot be reached is at -Infinity.
  let distance = 0;
  let noise = 0;
  let constant = Infinity;

  for (const at = new Instructions(body); at.next(); ) {
    const { op } = at;
    distance++;
    if (callsDirectly(op) || callsIndirectly(op)) {
      const callee = callsDirectly(op) ? costs[at.immediate] : undefined;
      if (!callee) result.paysOnEntry = true;
      if (!callee?.quiet) noise++;
      if (!callee?.paysOnEntry) distance += callee?.cost ?? UNKNOWN_CALL_COST;
    } else if (isBulk(op)) {
      distance += BULK_COST;
      if (constant <= MOST_PREPAID_BYTES) {
        distance += constant >> BULK_SHIFT;
      } else {
        result.bulk.add(at.start);
        noise++;
      }
    } else if (op === Op.memoryGrow || op === Op.tableGrow) {
      distance += GROW_COST;
    } else if (throws(op)) {
      distance += THROW_COST;
      noise++;
    }
    constant = op === Op.i32Const ? at.immediate >>> 0 : Infinity;
    result.cost = Math.max(result.cost, distance);

    for (const label of at.targets()) {
      const target = open[open.length - 1 - label];
      target.jump = Math.max(target.jump, distance);
      // A clause may jump from anywhere in its block, so that way round a loop has no length that we know.
      if (op === Op.tryTable && target.loop) target.loop.cost = MOST_PREPAID;
    }
    if (neverFallsThrough(op)) distance = -Infinity;

    if (opensBlock(op)) {
      const loop = op === Op.loop ? { cost: 0, sealed: false } : undefined;
      if (loop) result.loops.push(loop);
      open.push({ op, entry: distance, jump: -Infinity, noiseBefore: noise, loop });
    } else if (startsArm(op)) {
      const block = open[open.length - 1];
      block.jump = Math.max(block.jump, distance);
      distance = op === Op.else ? block.entry : result.cost;
    } else if (closesBlock(op)) {
      const block = open.pop() as OpenBlock;
      if (!block.loop) {
        distance = Math.max(distance, block.jump, block.op === Op.if ? block.entry : -Infinity);
      } else if (block.jump > block.entry) {
        block.loop.cost += block.jump - block.entry;
        block.loop.sealed = noise === block.noiseBefore;
      }
    }
  }

  result.paysOnEntry ||= result.cost > MOST_PREPAID;
  result.quiet = noise === 0 && !result.paysOnEntry && result.loops.every((loop) => loop.cost === 0);
  return result;
}
