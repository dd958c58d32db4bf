/**
 * Makes loops and recursion burn fuel, and call the host when it runs out.
 *
 * The fuel is a new global, so no code that was valid before can touch it. It has 64 bits because code that has no
 * safepoints burns on below zero, and must not wrap round.
 */
import { ABI_MODULE } from "../abi/prepared.js";
import {
  block,
  br,
  brIf,
  call,
  globalGet,
  globalSet,
  i32Const,
  i64Const,
  ifTrue,
  localGet,
  localSet,
  localTee,
  loop,
} from "../wasm/assembler.js";
import { importFunction } from "../wasm/function-references.js";
import { Instructions } from "../wasm/instructions.js";
import {
  addFunction,
  addGlobal,
  addLocal,
  exportFunction,
  type Func,
  findExport,
  Kind,
  type Module,
} from "../wasm/module.js";
import { closesBlock, Op, opensBlock, returns, Type } from "../wasm/opcodes.js";
import { type Bytes, Writer } from "../wasm/writer.js";
import { BULK_SHIFT, type FunctionCost, type LoopCost, measureFunctions } from "./fuel-costs.js";

export interface SafepointOptions {
  /** The `wakefd_v1` import to call when the fuel runs out. It returns the new fuel. */
  importName: string;
  /** Whether the code traps if the import grants no fuel. */
  trapsOnRefusal?: boolean;
  /** An export to call after that, if the module has it. */
  thenCall?: string;
  /** Functions that burn fuel but never stop. */
  atomic?: ReadonlySet<Func>;
  /** Functions that get a safepoint on entry however short they are. */
  callbacks?: ReadonlySet<Func>;
}

/** Returns the index of the global that holds the fuel. It starts empty. */
export function addSafepoints(module: Module, options: SafepointOptions): number {
  const { importName, trapsOnRefusal, thenCall, atomic, callbacks } = options;
  const safepoint = importFunction(
    module,
    { module: ABI_MODULE, name: importName },
    { params: [], results: [Type.i32] },
  );
  const costs = measureFunctions(module, callbacks);
  const fuel = addGlobal(module, Type.i64, i64Const(0));
  const refusal = trapsOnRefusal ? [globalGet(fuel), i64Const(1), Op.i64LtS, ifTrue(Op.unreachable)] : [];
  const refuel = addFunction(module, {
    name: "wakefd.refuel",
    body: [call(safepoint), Op.i64ExtendI32S, globalSet(fuel), refusal, callHook(module, thenCall)],
  });
  costs.forEach((cost, index) => {
    const func = module.functions[index];
    if (func.from || cost.quiet) return;
    func.body = new Meter(module, func, fuel, atomic?.has(func) ? undefined : refuel).instrument(cost);
  });
  return fuel;
}

/** Exports a function that sets the fuel, or does nothing if the module has none. */
export function exportFuelSetter(module: Module, name: string, fuel: number | undefined): void {
  const body = fuel === undefined ? [] : [localGet(0), Op.i64ExtendI32S, globalSet(fuel)];
  exportFunction(module, { name, params: [Type.i32], body });
}

function callHook(module: Module, name: string | undefined): Bytes {
  const hook = name === undefined ? undefined : findExport(module, name, Kind.function);
  if (hook === undefined) return [];
  const { params, results } = module.types[module.functions[hook].type];
  return params.length === 0 ? [call(hook), results.map(() => Op.drop)] : [];
}

interface OpenBlock {
  /** How many blocks of the output are open just inside this one. */
  depth: number;
  /** What follows its `end`. */
  epilogue: Bytes;
}

const IS_NEGATIVE: Bytes = [i64Const(0), Op.i64LtS];
const MOST_COST = 2 ** 30;
/** The blocks that `#openSealed` puts round a loop. */
const HOIST_BLOCKS = 3;

/** Rewrites one function. */
class Meter {
  readonly #module: Module;
  readonly #func: Func;
  readonly #fuel: number;
  /** Undefined in an atomic function. */
  readonly #refuel: number | undefined;
  readonly #out = new Writer();
  readonly #open: OpenBlock[] = [{ depth: 0, epilogue: [] }];
  /** Where in `#open` the outermost sealed loop is. Inside it, `#local` holds the fuel and the global is stale. */
  #sealedAt: number | undefined;
  #local: number | undefined;
  #sizeLocal: number | undefined;

  constructor(module: Module, func: Func, fuel: number, refuel: number | undefined) {
    this.#module = module;
    this.#func = func;
    this.#fuel = fuel;
    this.#refuel = refuel;
  }

  instrument({ cost, paysOnEntry, loops, bulk }: FunctionCost): Uint8Array {
    const out = this.#out;
    const open = this.#open;
    const relabel = (label: number) => this.#depth - open[open.length - 1 - label].depth;
    let loopCount = 0;
    if (paysOnEntry) out.write([this.#burn(i64Const(Math.min(cost, MOST_COST))), this.#check()]);

    for (const at = new Instructions(this.#func.body); at.next(); ) {
      if (at.op === Op.loop) {
        this.#openLoop(at.immediate, loops[loopCount++]);
      } else if (closesBlock(at.op)) {
        const { epilogue } = open.pop() as OpenBlock;
        at.copyRelabelled(out, relabel);
        out.write(epilogue);
        if (this.#sealedAt === open.length) this.#sealedAt = undefined;
      } else if (bulk.has(at.start)) {
        this.#sizeLocal ??= addLocal(this.#module, this.#func, Type.i32);
        out.write(localTee(this.#sizeLocal));
        at.copyTo(out);
        out.write(this.#burn([localGet(this.#sizeLocal), i32Const(BULK_SHIFT), Op.i32ShrU, Op.i64ExtendI32U]));
        out.write(this.#check());
      } else {
        if (this.#leavesSealedLoop(at)) out.write(this.#writeBack());
        at.copyRelabelled(out, relabel);
        if (opensBlock(at.op)) open.push({ depth: this.#depth + 1, epilogue: [] });
      }
    }
    return out.finish();
  }

  get #depth(): number {
    return this.#open[this.#open.length - 1].depth;
  }

  get #held(): number {
    this.#local ??= addLocal(this.#module, this.#func, Type.i64);
    return this.#local;
  }

  #burn(amount: Bytes): Bytes {
    return [globalGet(this.#fuel), amount, Op.i64Sub, globalSet(this.#fuel)];
  }

  #check(): Bytes {
    return this.#refuel === undefined ? [] : [globalGet(this.#fuel), IS_NEGATIVE, ifTrue(call(this.#refuel))];
  }

  #writeBack(): Bytes {
    return [localGet(this.#held), globalSet(this.#fuel)];
  }

  #leavesSealedLoop(at: Instructions): boolean {
    if (this.#sealedAt === undefined) return false;
    const inside = this.#open.length - this.#sealedAt;
    return returns(at.op) || at.targets().some((label) => label >= inside);
  }

  #openLoop(type: number, { cost, sealed }: LoopCost): void {
    const amount = i64Const(Math.min(cost, MOST_COST));
    const opened: OpenBlock = { depth: this.#depth + 1, epilogue: [] };
    if (cost === 0) {
      this.#out.write(loop(type));
    } else if (!sealed) {
      this.#out.write([loop(type), this.#burn(amount), this.#check()]);
    } else {
      const outermost = this.#sealedAt === undefined;
      if (outermost) this.#out.write([globalGet(this.#fuel), localSet(this.#held)]);
      this.#sealedAt ??= this.#open.length;
      this.#openSealed(type, amount, opened);
      if (outermost) opened.epilogue = [opened.epilogue, this.#writeBack()];
    }
    this.#open.push(opened);
  }

  /**
   * A call anywhere in a loop makes engines keep its values out of registers, so the loop is left to refuel:
   *
   *     block done { loop again { block empty { LOOP; br done } refuel; br again } }
   */
  #openSealed(type: number, amount: Bytes, opened: OpenBlock): void {
    const held = this.#held;
    const burn = [localGet(held), amount, Op.i64Sub];
    if (this.#refuel === undefined) {
      this.#out.write([loop(type), burn, localSet(held)]);
      return;
    }
    const isEmpty = [burn, localTee(held), IS_NEGATIVE];
    // The host may throw, and a handler must not then find fuel that was already burnt.
    const refuel = [this.#writeBack(), call(this.#refuel), globalGet(this.#fuel)];
    if (this.#module.types[type]?.params.length > 0) {
      this.#out.write([loop(type), isEmpty, ifTrue(refuel, localSet(held))]);
      return;
    }
    this.#out.write([block(type), loop(), block(), loop(type), isEmpty, brIf(1)]);
    opened.depth += HOIST_BLOCKS;
    // The turn was paid for. Charging it again would stall a loop that costs more than the host grants.
    opened.epilogue = [br(2), Op.end, refuel, amount, Op.i64Add, localSet(held), br(0), Op.end, Op.unreachable, Op.end];
  }
}
