import { SCRATCH_HEADER_BYTES, SCRATCH_PAGES, PAGE_BYTES } from "../abi/prepared.js";
import { WakefdError } from "../errors.js";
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
} from "../wasm/assembler.js";
import { decode } from "../wasm/decode.js";
import { encode } from "../wasm/encode.js";
import { addExport, exportFunction, findExport, Kind, type Module } from "../wasm/module.js";
import { Op, Type } from "../wasm/opcodes.js";
import { scratchBase } from "./memory.js";

/** Runs Binaryen's Asyncify, and adds the exports that drive it. The first `globalCount` globals join the context. */
export async function asyncify(input: Module, globalCount: number): Promise<Module> {
  const { default: binaryen } = await import("binaryen").catch((cause) => {
    throw new WakefdError("ERR_MISSING_DEPENDENCY", "preparing a module needs the package binaryen", { cause });
  });
  const saved = [...input.globals.keys()]
    .slice(0, globalCount)
    .filter((index) => input.globals[index].mutable && isNumeric(input.globals[index].type));
  for (const index of saved) addExport(input, `wakefd.global${index}`, Kind.global, index);

  const { Features: F } = binaryen;
  const features =
    F.Atomics |
    F.BulkMemory |
    F.BulkMemoryOpt |
    F.MutableGlobals |
    F.NontrappingFPToInt |
    F.SignExt |
    F.SIMD128 |
    F.ExceptionHandling |
    F.ReferenceTypes |
    F.Multivalue |
    F.CallIndirectOverlong;
  const ir = binaryen.readBinary(encode(input));
  ir.setFeatures(features);
  binaryen.setOptimizeLevel(1);
  binaryen.setShrinkLevel(0);
  binaryen.setDebugInfo(true);
  ir.runPasses(["asyncify"]);
  const module = decode(ir.emitBinary());
  ir.dispose();

  const take = (name: string, kind: number) => {
    const index = findExport(module, name, kind) as number;
    module.exports = module.exports.filter((entry) => entry.name !== name);
    return index;
  };
  const [startUnwind, , startRewind, stopRewind, getState] = [
    "start_unwind",
    "stop_unwind",
    "start_rewind",
    "stop_rewind",
    "get_state",
  ].map((name) => call(take(`asyncify_${name}`, Kind.function)));
  let end = SCRATCH_HEADER_BYTES;
  const slots = saved.map((original) => {
    const index = take(`wakefd.global${original}`, Kind.global);
    const { type } = module.globals[index];
    end += sizeOf(type);
    return { index, type, offset: end - sizeOf(type) };
  });
  const setLimit = (base: number) => [
    localGet(base),
    localGet(base),
    i32Const(SCRATCH_PAGES * PAGE_BYTES - 4),
    Op.i32Add,
    store(Type.i32, 4),
  ];
  exportFunction(module, {
    name: "wakefd.unwind",
    locals: [Type.i32],
    body: [
      [scratchBase, localTee(0), localGet(0), i32Const(end), Op.i32Add, store(Type.i32), setLimit(0)],
      slots.map(({ index, type, offset }) => [localGet(0), globalGet(index), store(type, offset)]),
      [localGet(0), startUnwind],
    ],
  });
  exportFunction(module, {
    name: "wakefd.unwound",
    results: [Type.i32],
    locals: [Type.i32],
    body: [
      [getState, localTee(0), ifTrue(stopRewind)],
      [localGet(0), i32Const(1), Op.i32Ne, ifTrue(i32Const(0), Op.return)],
      [scratchBase, localTee(0), load(Type.i32), localGet(0), Op.i32Sub, i32Const(SCRATCH_HEADER_BYTES), Op.i32Sub],
    ],
  });
  exportFunction(module, {
    name: "wakefd.rewind",
    params: [Type.i32, Type.i32],
    locals: [Type.i32],
    body: [
      [scratchBase, localSet(2), setLimit(2)],
      [localGet(2), localGet(2), localGet(0), Op.i32Add, i32Const(SCRATCH_HEADER_BYTES), Op.i32Add, store(Type.i32)],
      [
        localGet(1),
        ifTrue(slots.map(({ index, type, offset }) => [localGet(2), load(type, offset), globalSet(index)])),
      ],
      [localGet(2), startRewind],
    ],
  });
  exportFunction(module, { name: "wakefd.rewound", body: stopRewind });
  return module;
}
