/**
 * Random valid modules whose control flow is as awkward as Wasm allows: operands left under calls and blocks, blocks
 * with parameters, jumps that carry values, dead code, exceptions and tail calls. All of them end.
 */
import * as asm from "../../host/wasm/assembler.js";
import { encode } from "../../host/wasm/encode.js";
import { addExport, addFunction, addGlobal, blockType, Kind, typeIndex } from "../../host/wasm/module.js";
import { Op, Type } from "../../host/wasm/opcodes.js";
import { flatten, s32, u32 } from "../../host/wasm/writer.js";

const { i32, i64, f64, v128 } = Type;
const TYPES = [i32, i32, i64, f64, v128];
const TO_I32 = { [i32]: [], [i64]: Op.i32WrapI64, [f64]: [0xfc, 2], [v128]: [0xfd, 0x1b, 2] };
const FROM_I32 = { [i32]: [], [i64]: Op.i64ExtendI32S, [f64]: 0xb7, [v128]: [0xfd, 0x11] };
const [NOTE, CHOOSE] = [0, 1];
const FUNCTION_COUNT = 4;

function seeded(seed) {
  let state = Math.imul(seed, 0x9e3779b1);
  return (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
}

/** Imports `note(i32, i64): i32` and `choose(): i32`, which must answer 0 sooner or later. Exports `main(): i32`. */
export function randomProgram(seed) {
  const below = seeded(seed);
  const pick = (items) => items[below(items.length)];
  const someTypes = (most) => Array.from({ length: below(most + 1) }, () => pick(TYPES));
  const module = {
    types: [],
    functions: [],
    tables: [],
    memories: [],
    globals: [],
    tags: [],
    exports: [],
    elements: [],
    custom: [],
  };
  for (const [name, params] of Object.entries({ note: [i32, i64], choose: [] })) {
    const type = typeIndex(module, params, [i32]);
    module.functions.push({ from: { module: "env", name }, type, locals: [], body: new Uint8Array(0) });
  }
  module.tags.push({ type: typeIndex(module, [i32], []) }, { type: typeIndex(module, [i64, i32], []) });
  const sum = addGlobal(module, i32, asm.i32Const(0));
  const absorb = (type) => [
    TO_I32[type],
    asm.globalGet(sum),
    asm.i32Const(31),
    Op.i32Mul,
    Op.i32Add,
    asm.globalSet(sum),
  ];

  function body(locals, returned) {
    const localOf = (type) => pick([...locals.keys()].filter((index) => locals[index] === type));
    const value = (type) => (below(4) ? asm.localGet(localOf(type)) : [asm.i32Const(below(999)), FROM_I32[type]]);

    /** Code that turns the stack `from` into `to`. */
    function sequence(from, to, labels) {
      const stack = [...from];
      const code = [];
      for (let count = below(labels.length > 4 ? 3 : 8); count > 0; count--) code.push(step(stack, labels));
      while (stack.some((type, index) => type !== to[index])) code.push(absorb(stack.pop()));
      return [code, to.slice(stack.length).map(value)];
    }

    function step(stack, labels) {
      const kind = below(labels.length > 5 ? 8 : 12);
      if (kind < 2) {
        stack.push(pick(TYPES));
        return value(stack.at(-1));
      }
      if (kind < 4) {
        const [from, to] = [stack.pop(), pick(TYPES)];
        return from ? [TO_I32[from], value(i32), Op.i32Add, FROM_I32[to], asm.localSet(localOf(to))] : [];
      }
      if (kind < 7) {
        const callee = below(module.functions.length);
        const { params, results } = module.types[module.functions[callee].type];
        stack.push(...results);
        const indirectly = [asm.i32Const(callee), asm.callIndirect(module.functions[callee].type)];
        return [params.map(value), below(3) ? asm.call(callee) : indirectly];
      }
      return kind === 7 ? jump(stack, labels) : construct(stack, labels);
    }

    /** Every jump depends on `choose`, which is what makes loops end. */
    function jump(stack, labels) {
      const label = below(labels.length);
      const carried = labels.at(-1 - label);
      const tag = below(2);
      const twin = module.functions.findLastIndex((func) => `${module.types[func.type].results}` === `${returned}`);
      const ways = [
        [carried.map(value), asm.br(label + 1)],
        [carried.map(value), value(i32), asm.brTable([label + 1], label + 1)],
        [returned.map(value), Op.return],
        [module.types[module.tags[tag].type].params.map(value), Op.throw, tag],
      ];
      if (twin >= 0) ways.push([module.types[module.functions[twin].type].params.map(value), Op.returnCall, u32(twin)]);
      if (below(2))
        return [asm.call(CHOOSE), asm.ifTrue(pick(ways), asm.block(), asm.call(CHOOSE), Op.drop, Op.end, Op.drop)];
      stack.push(...carried);
      return [carried.map(value), asm.call(CHOOSE), asm.brIf(label)];
    }

    function construct(stack, labels) {
      const params = stack.splice(stack.length - below(Math.min(stack.length, 2) + 1));
      const results = someTypes(2);
      const type = s32(blockType(module, params, results));
      const arm = (from) => sequence(from, results, [...labels, results]);
      stack.push(...results);
      return pick([
        () => [Op.block, type, arm(params), Op.end],
        () => [Op.loop, type, sequence(params, results, [...labels, params]), Op.end],
        () => [asm.call(CHOOSE), Op.if, type, arm(params), Op.else, arm(params), Op.end],
        () => [Op.try, type, arm(params), Op.catch, 1, arm([i64, i32]), below(2) ? [Op.catchAll, arm([])] : [], Op.end],
        () => [Op.try, type, arm(params), Op.delegate, below(labels.length)],
      ])();
    }

    return sequence([], returned, [returned]);
  }

  for (let count = 0; count < FUNCTION_COUNT; count++) {
    const [params, results, locals] = [someTypes(3), someTypes(2), [...TYPES, ...someTypes(20)]];
    addFunction(module, { name: `f${count}`, params, results, locals, body: body([...params, ...locals], results) });
  }
  const calls = module.functions.map((func, index) => {
    const { params, results } = module.types[func.type];
    const guarded = [params.map(asm.zero), asm.call(index), results.toReversed().map(absorb)];
    return [Op.try, s32(blockType(module, [], [])), guarded, Op.catchAll, Op.end];
  });
  const main = addFunction(module, {
    name: "main",
    results: [i32],
    body: [calls, asm.globalGet(sum), asm.i64Const(0), asm.call(NOTE)],
  });
  addExport(module, "main", Kind.function, main);
  module.tables.push({ type: Type.funcref, initial: main });
  const items = [...module.functions.keys()].slice(0, main);
  module.elements.push({ mode: 0, table: 0, offset: flatten([asm.i32Const(0), Op.end]), type: Type.funcref, items });
  return encode(module);
}

/** Imports for such a program, and the log of its calls to them. */
export function recordingImports(seed) {
  const below = seeded(seed);
  const log = [];
  const note = (a, b) => log.push(`${a} ${b}`);
  const choose = () => Number(log.push("?") < 2000 && below(5) < 2);
  return { log, imports: { note, choose } };
}
