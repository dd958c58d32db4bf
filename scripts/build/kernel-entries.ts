/** Generates the kernel's entry file: one gated export for each `sys_`, `wasi_` and `host_` function, and the rest. */
import { readFileSync } from "node:fs";
import { sep } from "node:path";
import type { Call } from "../../host/abi/call.js";
import { calls } from "../../host/abi/calls.js";
import { filesUnder } from "./step.js";

const HANDLER = /^export function (sys|wasi|host)_(\w+)\(([^)]*)\): (\w+)/gm;
const WIDE_TYPE = /^[iu]64$/;

/** Relative to the entry file, which is in `build/`. */
function specifier(path: string): string {
  return `../${path.replaceAll(sep, "/").replace(/\.ts$/, "")}`;
}

function checkAgainstTable(name: string, parameters: readonly string[], result: string): void {
  const call = (calls as Record<string, Call | undefined>)[name];
  if (!call) throw new Error(`sys_${name} has no row in host/abi/calls`);
  const expected = [
    ...Object.values(call.args).map((type) => (type === "offset" ? "i64" : "i32")),
    call.wide ? "i64" : "i32",
  ];
  if (expected.join() !== [...parameters, result].join()) {
    throw new Error(`sys_${name} does not have the signature of its row in host/abi/calls: ${expected.join(", ")}`);
  }
}

function entry(family: string, name: string, parameterList: string, resultType: string): string {
  const wasmType = (type: string): string => (WIDE_TYPE.test(type.trim()) ? "i64" : "i32");
  const types = [...parameterList.matchAll(/:\s*(\w+)/g)].map(([, type]) => wasmType(type));
  const result = wasmType(resultType);
  if (family === "sys") checkAgainstTable(name, types, result);
  const returnsNothing = family === "wasi" && name === "proc_exit";
  const returning = (value: string): string => {
    if (returnsNothing) return "return";
    return family === "wasi" ? `return wasiErrno(${value})` : `return ${value}`;
  };
  const exported = `${family}_${name}`;
  return `
function entry_${exported}(${types.map((type, index) => `a${index}: ${type}`).join(", ")}): ${returnsNothing ? "void" : result} {
  let result: ${result};
  do {
    if (!Gate.enter()) break;
    result = inline.always(${family}_${name}(${types.map((_, index) => `a${index}`).join(", ")}));
    if (!cpu.needsCare) ${returning("result")};
  } while (leave(result));
  ${returning(`${result}(gate.result)`)};
}
export { entry_${exported} as ${exported} };`;
}

export function kernelEntries(): string {
  const lines = [
    'import { wasiErrno } from "../assembly/abi/wasi";',
    'import { Gate, gate, leave } from "../assembly/syscalls/gate";',
    'import { cpu } from "../assembly/task/cpu";',
    ...filesUnder("assembly/control").map((path) => `export * from "${specifier(path)}";`),
  ];
  for (const path of filesUnder("assembly/syscalls")) {
    for (const [, family, name, parameters, result] of readFileSync(path, "utf8").matchAll(HANDLER)) {
      lines.push(`import { ${family}_${name} } from "${specifier(path)}";`, entry(family, name, parameters, result));
    }
  }
  return lines.join("\n");
}
