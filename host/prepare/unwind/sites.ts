/** A site is a call during which the stack may unwind: one that can lead to an import. */
import { functionsOf } from "../../wasm/function-references.js";
import { Instructions } from "../../wasm/instructions.js";
import { Kind, type Module } from "../../wasm/module.js";
import { callsDirectly, callsIndirectly, closesBlock, Op, opensBlock, returns } from "../../wasm/opcodes.js";

export class Sites {
  readonly #module: Module;
  /** For each type, the first that is equal to it. */
  readonly #canonical: number[];
  readonly #unwindingFunctions = new Set<number>();
  /** The types through which an indirect call may unwind, and those through which it may call an import. */
  readonly #unwindingTypes = new Set<number>();
  readonly #importTypes = new Set<number>();
  /** The functions that may be in a table or in the hands of the host. */
  readonly #escaping: Set<number | undefined>;

  constructor(module: Module) {
    this.#module = module;
    const firstOfSignature = new Map<string, number>();
    this.#canonical = module.types.map(({ params, results }, index) => {
      const key = `${params}>${results}`;
      if (!firstOfSignature.has(key)) firstOfSignature.set(key, index);
      return firstOfSignature.get(key) as number;
    });
    const exported = module.exports.filter((entry) => entry.kind === Kind.function).map((entry) => entry.index);
    this.#escaping = new Set(exported);
    this.#propagate();
  }

  canUnwind(func: number): boolean {
    return this.#unwindingFunctions.has(func);
  }

  /** Whether a caller may not know which function it calls, and so cannot go straight to its twin. */
  isCalledBlindly(func: number): boolean {
    return this.#escaping.has(func);
  }

  /** A tail call leaves no frame to save, so is no site, unless an import may need its arguments again. */
  isSite(at: Instructions): boolean {
    return this.#mayUnwind(at) && (!returns(at.op) || this.mayCallImport(at));
  }

  /** Whether the stack may unwind after the function has left it by a tail call. */
  makesTailCalls(body: Uint8Array): boolean {
    for (const at = new Instructions(body); at.next(); ) if (returns(at.op) && this.#mayUnwind(at)) return true;
    return false;
  }

  #mayUnwind({ op, immediate }: Instructions): boolean {
    if (callsDirectly(op)) return this.canUnwind(immediate);
    return callsIndirectly(op) && this.#unwindingTypes.has(this.#canonical[immediate]);
  }

  /** A function of the module restores its own parameters; an import must be given them again. */
  mayCallImport({ op, immediate }: Instructions): boolean {
    if (callsDirectly(op)) return this.#module.functions[immediate].from !== undefined;
    return this.#importTypes.has(this.#canonical[immediate]);
  }

  /** The offsets of the instructions that open a block with a site in it. */
  enclosingBlocks(body: Uint8Array): Set<number> {
    const enclosing = new Set<number>();
    const open: number[] = [];
    for (const at = new Instructions(body); at.next(); ) {
      if (opensBlock(at.op)) open.push(at.start);
      else if (closesBlock(at.op)) open.pop();
      else if (this.isSite(at)) {
        for (let depth = open.length - 1; depth >= 0 && !enclosing.has(open[depth]); depth--)
          enclosing.add(open[depth]);
      }
    }
    return enclosing;
  }

  #propagate(): void {
    const { functions, types, tables, exports, elements, globals } = this.#module;
    const callers = functions.map((): number[] => []);
    const callersThrough = types.map((): number[] => []);
    const referenced = new Set(elements.flatMap(functionsOf));
    const scan = (code: Uint8Array, caller: number) => {
      for (const at = new Instructions(code); at.next(); ) {
        if (callsDirectly(at.op)) callers[at.immediate].push(caller);
        else if (callsIndirectly(at.op)) callersThrough[this.#canonical[at.immediate]].push(caller);
        else if (at.op === Op.refFunc) referenced.add(at.immediate);
      }
    };
    for (const [index, func] of functions.entries()) scan(func.body, index);
    for (const global of globals) scan(global.value, -1);
    for (const index of referenced) this.#escaping.add(index);

    const unwinding = this.#unwindingFunctions;
    const addType = (type: number, isImport: boolean) => {
      if (isImport) this.#importTypes.add(type);
      if (this.#unwindingTypes.has(type)) return;
      this.#unwindingTypes.add(type);
      for (const caller of callersThrough[type]) unwinding.add(caller);
    };
    // The host may put anything in a table that it can reach.
    if (tables.some((table) => table.from) || exports.some((entry) => entry.kind === Kind.table)) {
      for (const type of this.#canonical) addType(type, true);
    }
    for (const [index, func] of functions.entries()) if (func.from) unwinding.add(index);
    // Iterating over a set also visits what is added meanwhile.
    for (const index of unwinding) {
      for (const caller of callers[index]) unwinding.add(caller);
      if (referenced.has(index)) addType(this.#canonical[functions[index].type], functions[index].from !== undefined);
    }
  }
}
