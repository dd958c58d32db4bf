/**
 * The context in the scratch area, and the exports that start and stop its use.
 *
 *     globals | innermost frame | ... | outermost frame |      a frame: live locals, then the number of the site
 *                                                       ^ cursor
 */
import { SCRATCH_HEADER_BYTES } from "../../abi/prepared.js";
import {
  call,
  globalGet,
  globalSet,
  i32Const,
  ifTrue,
  isNumeric,
  load,
  localGet,
  localSet,
  localTee,
  sizeOf,
  store,
} from "../../wasm/assembler.js";
import { addFunction, addGlobal, exportFunction, type Module, typeIndex } from "../../wasm/module.js";
import { Op, Type, type ValueType } from "../../wasm/opcodes.js";
import type { Bytes } from "../../wasm/writer.js";
import { scratchBase } from "../memory.js";

const State = { normal: 0, unwinding: 1, rewinding: 2 } as const;
/** Frames are moved by shared functions, which keeps each site small. One moves at most this many values. */
const MOST_MOVED = 12;

export interface Local {
  index: number;
  type: ValueType;
}

const contextStart: Bytes = [scratchBase, i32Const(SCRATCH_HEADER_BYTES), Op.i32Add];

export class Context {
  readonly #module: Module;
  readonly #state: number;
  readonly #cursor: number;
  readonly #helpers = new Map<string, number>();
  #privateTag: number | undefined;

  constructor(module: Module) {
    this.#module = module;
    this.#state = addGlobal(module, Type.i32, i32Const(State.normal));
    this.#cursor = addGlobal(module, Type.i32, i32Const(0));
  }

  /** Runs `body` unless the state is normal. After a call that means unwinding, and anywhere else rewinding. */
  unlessNormal(...body: Bytes[]): Bytes {
    return [globalGet(this.#state), ifTrue(body)];
  }

  /** Pushes the site at which the frame that is being rewound stopped. */
  get site(): Bytes {
    return [globalGet(this.#cursor), i32Const(4), Op.i32Sub, load(Type.i32)];
  }

  saveFrame(locals: readonly Local[], site: number): Bytes {
    return groups(locals).map((group, index, all) => {
      const isLast = index === all.length - 1;
      const types = [...group.map((local) => local.type), ...(isLast ? [Type.i32] : [])];
      return [group.map((local) => localGet(local.index)), isLast ? i32Const(site) : [], this.#push(types)];
    });
  }

  restoreFrame(locals: readonly Local[]): Bytes {
    return groups(locals)
      .reverse()
      .map((group, index) => {
        const types = group.map((local) => local.type);
        return [this.#pop(types, index === 0 ? 4 : 0), group.map((local) => localSet(local.index)).reverse()];
      });
  }

  /** Traps in a function whose name tells why. */
  refuse(): Bytes {
    const name = "wakefd.cannot_suspend_while_holding_a_reference_or_exception";
    return [this.#helper(name, () => addFunction(this.#module, { name, body: Op.unreachable })), Op.unreachable];
  }

  /** A tag that only `catch_all` catches. */
  get privateTag(): number {
    this.#privateTag ??= this.#module.tags.push({ type: typeIndex(this.#module, [], []) }) - 1;
    return this.#privateTag;
  }

  /** The mutable numbers among the first `globalCount` globals are part of the context. */
  addExports(globalCount: number): void {
    const module = this.#module;
    const saved = module.globals
      .slice(0, globalCount)
      .flatMap(({ mutable, type }, index) => (mutable && isNumeric(type) ? [{ index, type }] : []));
    const { offsets, size } = layOut(saved.map(({ type }) => type));
    const enter = (state: number) => [i32Const(state), globalSet(this.#state)];

    // A context is never empty, even with no globals and no frames: a size of 0 means that nothing was unwinding.
    exportFunction(module, {
      name: "wakefd.unwind",
      locals: [Type.i32],
      body: [
        [contextStart, localTee(0), i32Const(Math.max(size, 4)), Op.i32Add, globalSet(this.#cursor)],
        saved.map(({ index, type }, at) => [localGet(0), globalGet(index), store(type, offsets[at])]),
        enter(State.unwinding),
      ],
    });
    exportFunction(module, {
      name: "wakefd.unwound",
      results: [Type.i32],
      body: [
        [globalGet(this.#cursor), contextStart, Op.i32Sub, i32Const(0)],
        [globalGet(this.#state), i32Const(State.unwinding), Op.i32Eq, Op.select],
        enter(State.normal),
      ],
    });
    const [contextBytes, loadGlobals, start] = [0, 1, 2];
    const restored = saved.map(({ index, type }, at) => [localGet(start), load(type, offsets[at]), globalSet(index)]);
    exportFunction(module, {
      name: "wakefd.rewind",
      params: [Type.i32, Type.i32],
      locals: [Type.i32],
      body: [
        [contextStart, localTee(start), localGet(contextBytes), Op.i32Add, globalSet(this.#cursor)],
        [localGet(loadGlobals), ifTrue(restored)],
        enter(State.rewinding),
      ],
    });
    exportFunction(module, { name: "wakefd.rewound", body: enter(State.normal) });
  }

  #push(types: readonly ValueType[]): Bytes {
    return this.#helper(`push ${types}`, () => {
      const { offsets, size } = layOut(types);
      const start = types.length;
      const body = [
        [globalGet(this.#cursor), localTee(start), i32Const(size), Op.i32Add, globalSet(this.#cursor)],
        types.map((type, at) => [localGet(start), localGet(at), store(type, offsets[at])]),
      ];
      return addFunction(this.#module, { name: "wakefd.push", params: types, locals: [Type.i32], body });
    });
  }

  /** Also discards `extraBytes` that lie above the values. */
  #pop(types: readonly ValueType[], extraBytes: number): Bytes {
    return this.#helper(`pop ${types} ${extraBytes}`, () => {
      const { offsets, size } = layOut(types);
      const body = [
        [globalGet(this.#cursor), i32Const(size + extraBytes), Op.i32Sub, localTee(0), globalSet(this.#cursor)],
        types.map((type, at) => [localGet(0), load(type, offsets[at])]),
      ];
      return addFunction(this.#module, { name: "wakefd.pop", results: types, locals: [Type.i32], body });
    });
  }

  #helper(key: string, define: () => number): Bytes {
    if (!this.#helpers.has(key)) this.#helpers.set(key, define());
    return call(this.#helpers.get(key) as number);
  }
}

/** At least one group. Sorting by type makes frames alike, so that they share their helpers. */
function groups(locals: readonly Local[]): Local[][] {
  const sorted = locals.toSorted((a, b) => a.type - b.type);
  const count = Math.max(1, Math.ceil(sorted.length / MOST_MOVED));
  return Array.from({ length: count }, (_, index) => sorted.slice(index * MOST_MOVED, (index + 1) * MOST_MOVED));
}

function layOut(types: readonly ValueType[]): { offsets: number[]; size: number } {
  let size = 0;
  const offsets = types.map((type) => {
    size += sizeOf(type);
    return size - sizeOf(type);
  });
  return { offsets, size };
}
