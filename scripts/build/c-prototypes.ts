import type { ArgumentType, Call } from "../../host/abi/call.js";
import { calls } from "../../host/abi/calls.js";
import { ABI_MODULE } from "../../host/abi/prepared.js";
import { type Step, writeOutput } from "./step.js";

const OUTPUT = "build/include/wakefd/syscalls.h";

function cType(type: ArgumentType): string {
  if (type.startsWith("in ")) return "const void *";
  if (type.includes(" ")) return "void *";
  if (type === "offset") return "long long ";
  return type === "size" || type === "uint" ? "unsigned long " : "int ";
}

function prototype(name: string, call: Call): string {
  const parameters = Object.entries(call.args).map(([parameter, type]) => `${cType(type)}${parameter}_`);
  return `__WAKEFD_IMPORT(${name}) ${call.wide ? "long long" : "int"} __wakefd_${name}(${parameters.join(", ") || "void"});`;
}

export const cPrototypes: Step = {
  name: "c-prototypes",
  inputs: ["host/abi", "scripts/build/c-prototypes.ts"],
  outputs: [OUTPUT],
  run() {
    const lines = [
      "/* The raw wakefd_v1 imports, generated from the table of calls. */",
      "#pragma once",
      `#define __WAKEFD_IMPORT(name) __attribute__((__import_module__("${ABI_MODULE}"), __import_name__(#name)))`,
      '#ifdef __cplusplus\nextern "C" {\n#endif',
      ...Object.entries(calls).map(([name, call]) => prototype(name, call)),
      "#ifdef __cplusplus\n}\n#endif\n",
    ];
    writeOutput(OUTPUT, lines.join("\n"));
  },
};
