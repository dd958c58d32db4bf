/**
 * Lets the call stack unwind into memory and rewind from it, by the method known as Asyncify.
 *
 * Code that is running pays one test of a global after each site, and one at the start of each region that holds a
 * site (see plan.ts). Everything else is out of its way, and each site saves only the locals that are live there.
 */
import { WakefdError } from "../../errors.js";
import { block, br, brTable, i32Const, isNumeric, localGet, zero } from "../../wasm/assembler.js";
import { Instructions } from "../../wasm/instructions.js";
import { liveAcrossCalls, members } from "../../wasm/liveness.js";
import { blockType, type Func, localTypes, type Module } from "../../wasm/module.js";
import { closesBlock, Op, opensBlock } from "../../wasm/opcodes.js";
import { type Bytes, u32, Writer } from "../../wasm/writer.js";
import { Context, type Local } from "./context.js";
import { type Handler, type Inner, planRewinds, type Region, type Site } from "./plan.js";
import { Sites } from "./sites.js";
import { spillOperands } from "./spill.js";

/** The time and memory that a function takes grow with its size times its locals. Real ones are far below this. */
const MOST_WORK = 2 ** 32;

/** The first `globalCount` globals are the module's own, and belong to the context. */
export function makeUnwindable(module: Module, globalCount: number): void {
  const sites = new Sites(module);
  const context = new Context(module);
  for (const [index, func] of [...module.functions].entries()) {
    if (func.from || !sites.canUnwind(index)) continue;
    if (func.body.length * func.locals.length > MOST_WORK) {
      throw new WakefdError(
        "EFBIG",
        `function ${func.name ?? index} is too large to prepare; build it with -O1 or more`,
      );
    }
    func.body = new Unwinder(module, func, sites, context).instrument();
  }
  context.addExports(globalCount);
}

/** Rewrites one function. */
class Unwinder {
  readonly #module: Module;
  readonly #func: Func;
  readonly #sites: Sites;
  readonly #context: Context;
  readonly #out = new Writer();
  /** By site number: the locals with its last operands, and those of its frame unless they cannot be stored. */
  #kept: number[][] = [];
  #frames: (Local[] | undefined)[] = [];
  /** How many blocks are open in the output. */
  #depth = 0;

  constructor(module: Module, func: Func, sites: Sites, context: Context) {
    this.#module = module;
    this.#func = func;
    this.#sites = sites;
    this.#context = context;
  }

  instrument(): Uint8Array {
    this.#kept = spillOperands(this.#module, this.#func, this.#sites);
    const plan = planRewinds(this.#module, this.#func, this.#sites);
    this.#chooseFrames([...plan.sites.values()]);

    const out = this.#out;
    /** For each open block of the input, its depth in the output. */
    const open = [0];
    const relabel = (label: number) => this.#depth - open[open.length - 1 - label];
    this.#startRegion(plan.body);
    for (const at = new Instructions(this.#func.body); at.next(); ) {
      const { op, start } = at;
      // Only control instructions are in the plan.
      if (op > Op.tryTable) {
        at.copyTo(out);
        continue;
      }
      const hoisted = plan.hoisted.get(start);
      if (hoisted) {
        open.push(hoisted.depth);
        continue;
      }
      if (plan.inner.has(start)) this.#endLabel();
      if (closesBlock(op)) {
        open.pop();
        this.#depth--;
      }
      at.copyRelabelled(out, relabel);
      if (opensBlock(op)) open.push(++this.#depth);

      const region = plan.regions.get(start);
      if (region) this.#startRegion(region);
      const site = plan.sites.get(start);
      if (site) this.#afterSite(site);
    }
    return out.finish();
  }

  #chooseFrames(sites: readonly Site[]): void {
    const live = liveAcrossCalls(this.#func.body);
    const types = localTypes(this.#module, this.#func);
    this.#frames = sites.map((site) => {
      const indexes = [...members(live.get(site.start) as bigint), ...this.#kept[site.number]];
      const storable = !site.holdsException && indexes.every((index) => isNumeric(types[index]));
      return storable ? indexes.map((index) => ({ index, type: types[index] })) : undefined;
    });
  }

  #endLabel(): void {
    this.#out.write(Op.end);
    this.#depth--;
  }

  #afterSite(site: Site): void {
    this.#endLabel();
    const frame = this.#frames[site.number];
    const { results } = this.#module.types[this.#func.type];
    const leave = frame && [this.#context.saveFrame(frame, site.number), results.map(zero), Op.return];
    this.#out.write(this.#context.unlessNormal(leave ?? this.#context.refuse()));
  }

  /** Opens the region's labels, and jumps to one of them if the stack is being rewound. */
  #startRegion({ params, labels, firstSite, ways }: Region): void {
    for (const label of labels.toReversed()) {
      this.#out.write(block(blockType(this.#module, params, label.results)));
      label.depth = ++this.#depth;
    }
    if (ways.length === 0) return;
    const inside = this.#depth + 1;
    if (ways.length === 1) {
      this.#out.write(this.#context.unlessNormal(this.#goTo(ways[0].to, inside)));
      return;
    }
    const wayOfSite = ways.flatMap(({ end }, way) => new Array(end - (ways[way - 1]?.end ?? firstSite)).fill(way));
    this.#out.write(
      this.#context.unlessNormal(
        ways.map(() => block()),
        [this.#context.site, i32Const(firstSite), Op.i32Sub, brTable(wayOfSite.slice(0, -1), ways.length - 1)],
        ways.map(({ to }, way) => [Op.end, this.#goTo(to, inside + ways.length - 1 - way)]),
      ),
    );
  }

  /** A rewind's step from the start of a region, written where `depth` blocks are open. */
  #goTo(target: Site | Inner | Handler, depth: number): Bytes {
    const context = this.#context;
    if (target.kind === "handler") return [target.payload.map(zero), Op.throw, u32(target.tag ?? context.privateTag)];
    const jump = br(depth - target.label.depth);
    if (target.kind === "inner") {
      const { params, firstArmEnd } = target;
      const condition = firstArmEnd === undefined ? [] : [context.site, i32Const(firstArmEnd), Op.i32LtU];
      return [params.map(zero), condition, jump];
    }
    const frame = this.#frames[target.number];
    if (!frame) return Op.unreachable;
    const kept = this.#kept[target.number];
    const unused = target.params.slice(0, target.params.length - kept.length);
    return [context.restoreFrame(frame), unused.map(zero), kept.map(localGet), target.code, jump];
  }
}
