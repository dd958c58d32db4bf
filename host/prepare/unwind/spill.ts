/**
 * Moves to locals whatever would lie on the operand stack under a site, or under a block that holds one. Then a
 * function's state at a site is just its locals, and a jump can reach the site without bringing any operands.
 */
import { localGet, localSet } from "../../wasm/assembler.js";
import { Instructions } from "../../wasm/instructions.js";
import { addLocal, type Func, localTypes, type Module, type Signature } from "../../wasm/module.js";
import {
  callsDirectly,
  callsIndirectly,
  closesBlock,
  neverFallsThrough,
  Op,
  opensBlock,
  returns,
  startsArm,
  Type,
  type ValueType,
} from "../../wasm/opcodes.js";
import { applyEffect, armOperands, blockSignature, callSignature } from "../../wasm/stack-effects.js";
import { Writer } from "../../wasm/writer.js";
import { checkGrowth } from "./growth.js";
import type { Sites } from "./sites.js";

interface OpenBlock {
  signature: Signature;
  /** The stack round the block, and the locals that hold it if it was spilled. */
  under: ValueType[];
  spilled: number[];
}

/**
 * Also drops dead code, and makes a tail call that is a site a plain call, so that its frame is there to rewind.
 * Returns, for each site in order, the locals that keep those of its last operands that a rewind must pass again.
 */
export function spillOperands(module: Module, func: Func, sites: Sites): number[][] {
  const enclosing = sites.enclosingBlocks(func.body);
  const locals = localTypes(module, func);
  const out = new Writer(func.body.length + 64);
  const spiller = new Spiller(module, func, out);
  const open: OpenBlock[] = [{ signature: module.types[func.type], under: [], spilled: [] }];
  const kept: number[][] = [];
  let stack: ValueType[] = [];

  const at = new Instructions(func.body);
  for (let more = at.next(); more; more = neverFallsThrough(at.op) ? skipDeadCode(at) : at.next()) {
    const { op } = at;
    checkGrowth(func, out.length);
    if (opensBlock(op)) {
      const signature = blockSignature(module, at);
      const operands = op === Op.if ? [...signature.params, Type.i32] : signature.params;
      stack.length -= operands.length;
      const spilled = enclosing.has(at.start) ? spiller.spillUnder(stack, operands) : [];
      open.push({ signature, under: stack, spilled });
      stack = [...signature.params];
      at.copyTo(out);
    } else if (startsArm(op)) {
      stack = [...armOperands(module, at, open[open.length - 1].signature)];
      at.copyTo(out);
    } else if (closesBlock(op)) {
      const { signature, under, spilled } = open.pop() as OpenBlock;
      at.copyTo(out);
      spiller.reloadUnder(spilled, signature.results);
      stack = under;
      stack.push(...signature.results);
    } else if (callsDirectly(op) || callsIndirectly(op)) {
      const { params, results } = callSignature(module, at);
      stack.length -= params.length;
      if (sites.isSite(at)) {
        const spilled = spiller.spillUnder(stack, params);
        kept.push(spiller.keep(sites.mayCallImport(at) ? params : callsIndirectly(op) ? [Type.i32] : []));
        out.write(callsDirectly(op) ? Op.call : Op.callIndirect);
        out.copy(func.body, at.start + 1, at.offset);
        spiller.reloadUnder(spilled, results);
        if (returns(op)) out.write(Op.return);
      } else {
        at.copyTo(out);
      }
      stack.push(...results);
    } else {
      if (!neverFallsThrough(op)) applyEffect(stack, at, module, locals);
      at.copyTo(out);
    }
  }
  func.body = out.finish();
  return kept;
}

/** Moves on to the instruction that ends this arm. */
function skipDeadCode(at: Instructions): boolean {
  for (let depth = 0; at.next(); ) {
    if (depth === 0 && (closesBlock(at.op) || startsArm(at.op))) return true;
    if (opensBlock(at.op)) depth++;
    if (closesBlock(at.op)) depth--;
  }
  return false;
}

/** Moves operands to and from locals, which it uses again once they are free. */
class Spiller {
  readonly #module: Module;
  readonly #func: Func;
  readonly #out: Writer;
  readonly #types = new Map<number, ValueType>();
  readonly #free: number[] = [];

  constructor(module: Module, func: Func, out: Writer) {
    this.#module = module;
    this.#func = func;
    this.#out = out;
  }

  /** Takes `under` out from beneath `top`, and returns the locals that hold it. */
  spillUnder(under: readonly ValueType[], top: readonly ValueType[]): number[] {
    if (under.length === 0) return [];
    const lifted = this.#pop(top);
    const spilled = this.#pop(under);
    this.#push(lifted);
    return spilled;
  }

  reloadUnder(spilled: readonly number[], top: readonly ValueType[]): void {
    if (spilled.length > 0) this.#push([...spilled, ...this.#pop(top)]);
  }

  /** Copies the top of the stack to locals, which hold it until the next spill or reload. */
  keep(top: readonly ValueType[]): number[] {
    const copies = this.#pop(top);
    this.#push(copies);
    return copies;
  }

  #pop(types: readonly ValueType[]): number[] {
    const locals = types.map((type) => this.#take(type));
    this.#out.write(locals.map(localSet).reverse());
    return locals;
  }

  #push(locals: readonly number[]): void {
    this.#out.write(locals.map(localGet));
    for (const local of locals) this.#free.push(local);
  }

  #take(type: ValueType): number {
    const index = this.#free.findLastIndex((local) => this.#types.get(local) === type);
    if (index >= 0) return this.#free.splice(index, 1)[0];
    const local = addLocal(this.#module, this.#func, type);
    this.#types.set(local, type);
    return local;
  }
}
