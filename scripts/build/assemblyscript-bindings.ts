/** Generates the parts of guest/assemblyscript that repeat the table of calls and the C headers. */
import { readFileSync } from "node:fs";
import type { ArgumentType, Call, Pointee } from "../../host/abi/call.js";
import { calls } from "../../host/abi/calls.js";
import { ABI_MODULE } from "../../host/abi/prepared.js";
import { type Step, writeOutput } from "./step.js";

const FOLDER = "dist/assemblyscript";
const SOURCES = "../../guest/assemblyscript";

// biome-ignore format: a list
const HEADERS = [
  "__errno_values", "__header_netinet_in", "__header_time", "bits/signal_numbers", "bits/wait_status", "fcntl",
  "linux/eventfd", "linux/falloc", "linux/futex", "poll", "sched", "sys/epoll", "sys/ioctl", "sys/random",
  "sys/resource", "sys/signalfd", "sys/socket", "sys/time", "sys/timerfd", "unistd",
].map((name) => `guest/c/include/${name}.h`);
const DEFINITION = /^#define ([A-Z]\w*) +\(?(-?\w+)\)?(?: *\/\*.*)?$/gm;

/** How a pointer is written in a typed call. */
interface Form {
  readonly type: string;
  /** Makes the object to point at, if the argument is not that itself. */
  readonly convert?: string;
  /** The object's address, as a function or a property of it. By default the object is the struct. */
  readonly address?: (object: string) => string;
  /** The property that takes the place of the count after the pointer. */
  readonly count?: string;
}

const view = (type: string): Form => ({ type, address: (object) => `addressOf(${object})` });
const list = (type: string): Form => ({ type, address: (object) => `${object}.address`, count: "length" });
const bytes: Form = { ...view("ArrayBufferView"), count: "byteLength" };

/** A pointer that has no form here stays a `usize`. */
const FORMS: Partial<Record<Pointee, Form>> = {
  bytes,
  string: { type: "string", convert: "cString" },
  strings: { type: "string[]", convert: "new StringList", address: (object) => `${object}.address` },
  int: view("Int32Array | null"),
  status: view("Int32Array | null"),
  offset: view("Int64Array | null"),
  fdPair: view("Int32Array"),
  iovecs: { ...list("ArrayBufferView[]"), convert: "new IoVectors" },
  epollEvents: list("EpollEvents"),
  pollfds: list("PollFds"),
  stat: { type: "Stat" },
  timespec: { type: "Timespec | null" },
  timeval: { type: "Timeval | null" },
  itimerspec: { type: "Itimerspec | null" },
  itimerval: { type: "Itimerval | null" },
  epollEvent: { type: "EpollEvent | null" },
  fdSet: view("FdSet | null"),
  sigset: { type: "SigSet | null" },
  sigaction: { type: "SigAction | null" },
  siginfo: { type: "SigInfo | null" },
  sigevent: { type: "SigEvent | null" },
  rlimit: { type: "Rlimit | null" },
  sockaddr: view("SocketAddress | null"),
};
const COUNT = /^(count|length)$/;

function rawType(type: ArgumentType): string {
  if (type.includes(" ")) return "usize";
  return type === "offset" ? "i64" : type === "uint" ? "u32" : "i32";
}

function formOf(type: ArgumentType): Form | undefined {
  return type === "out string" ? bytes : FORMS[type.split(" ")[1] as Pointee];
}

function signature(name: string, parameters: readonly string[], call: Call): string {
  return `${name}(${parameters.join(", ")}): ${call.wide ? "i64" : "i32"}`;
}

const comment = ({ note }: Call): string => (note ? `/** ${note} */\n` : "");

function rawCall(name: string, call: Call): string {
  const parameters = Object.entries(call.args).map(([parameter, type]) => `${parameter}: ${rawType(type)}`);
  return `${comment(call)}@external("${ABI_MODULE}", "${name}")
export declare function ${signature(name, parameters, call)};`;
}

function typedCall(name: string, call: Call): string {
  const parameters: string[] = [];
  const statements: string[] = [];
  const values: string[] = [];
  let count: string | undefined;
  for (const [parameter, type] of Object.entries(call.args)) {
    if (count && COUNT.test(parameter) && !type.includes(" ")) {
      values.push(count);
      count = undefined;
      continue;
    }
    const form = formOf(type);
    // A local keeps the object from the collector while the next one is made.
    const object = form?.convert ? `${parameter}_` : parameter;
    if (form?.convert) statements.push(`const ${object} = ${form.convert}(${parameter});`);
    parameters.push(`${parameter}: ${form?.type ?? rawType(type)}`);
    values.push(form ? (form.address?.(object) ?? `changetype<usize>(${object})`) : parameter);
    count = type === "in sockaddr" ? `${object} ? ${object}.size : 0` : form?.count && `${object}.${form.count}`;
  }
  for (let last = parameters.length - 1; parameters[last]?.endsWith("| null"); last--) parameters[last] += " = null";
  statements.push(`return raw.${name}(${values.join(", ")});`);
  return `${comment(call)}export function ${signature(name, parameters, call)} {\n  ${statements.join("\n  ")}\n}`;
}

/** Every macro that is a number, or another name for one. */
function constants(): string[] {
  const values = new Map<string, number>();
  for (const [, name, text] of HEADERS.flatMap((path) => [...readFileSync(path, "utf8").matchAll(DEFINITION)])) {
    const value = values.get(text) ?? Number(text.replace(/U$/, "").replace(/^0(?=\d)/, "0o"));
    if (Number.isInteger(value)) values.set(name, value | 0);
  }
  return [...values].map(([name, value]) => `@inline export const ${name}: i32 = ${value};`);
}

/** An import of all that a handwritten file exports. */
function importAll(file: string): string {
  const source = readFileSync(`guest/assemblyscript/${file}.ts`, "utf8");
  const names = [...source.matchAll(/^export (?:class|function) (\w+)/gm)].map(([, name]) => name);
  return `import { ${names.join(", ")} } from "${SOURCES}/${file}";`;
}

export const assemblyScriptBindings: Step = {
  name: "assemblyscript",
  inputs: ["host/abi", "guest/assemblyscript", ...HEADERS, "scripts/build/assemblyscript-bindings.ts"],
  outputs: ["raw", "calls", "constants"].map((name) => `${FOLDER}/${name}.ts`),
  run() {
    const write = (name: string, parts: readonly string[]): void =>
      writeOutput(`${FOLDER}/${name}.ts`, `// @ts-nocheck: generated AssemblyScript\n${parts.join("\n")}\n`);
    const each = (generate: typeof rawCall): string[] =>
      Object.entries(calls).map(([name, call]) => `\n${generate(name, call)}`);
    const imports = ["arguments", "lists", "socket-address", "structs"].map(importAll);
    write("raw", each(rawCall));
    write("calls", [...imports, 'import * as raw from "./raw";', ...each(typedCall)]);
    write("constants", constants());
  },
};
