/** `wakefd/wasi`: adds wakefd to an application that has a WASI runtime of its own, and starts its module with that. */
import type { HostImports } from "../embed/api.js";
import { CallQueue, INTERNAL_EXPORT } from "../embed/reactor.js";
import { WakefdError } from "../errors.js";
import { createFileSystem } from "../files/gateway.js";
import type { FileSystem } from "../files/options.js";
import type { Image } from "../runtime/image.js";
import { RunningKernel } from "../runtime/kernel.js";
import type { Platform } from "../runtime/platform.js";
import { bytesOf, type Program, type ProgramSource } from "../runtime/program.js";
import type { InternalSpawnOptions } from "../runtime/spawn.js";
import type { Strand } from "../runtime/strand.js";
import { Section } from "../wasm/module.js";
import { findCustomSection, sections } from "../wasm/sections.js";
import { PREPARED_SECTION } from "../abi/prepared.js";
import type { Guest, InstantiateOptions } from "./api.js";
import { hasJspi, JspiThread, refusePromises } from "./jspi-thread.js";
import { createPlainImage, describePlain, isPrepared, linkPlain, needsPreparing } from "./plain-image.js";
import { type Export, type PlainThread, SynchronousThread } from "./plain-thread.js";
import { Preopens } from "./preopens.js";
import { callPrepared, callPreparedAsync, type Invoke, MAIN } from "./prepared-calls.js";
import { Session } from "./session.js";

const LOADER_MISUSED = "a loader needs a module that is not prepared, and cannot go with async, limits or syscalls";

export async function instantiateOn(
  platform: Platform,
  source: ProgramSource,
  options: InstantiateOptions,
): Promise<Guest> {
  const { wasi, kernel = await RunningKernel.create(platform) } = options;
  if (wasi !== undefined && !(wasi && typeof wasi === "object" && ("wasiImport" in wasi || "getImports" in wasi))) {
    throw new WakefdError("EINVAL", "wasi must be the WASI object of a runtime, with a wasiImport or a getImports");
  }
  if (!(kernel instanceof RunningKernel) || kernel.machine.virtualLoop) {
    throw new WakefdError("EINVAL", "kernel must come from createKernel, and have the real clock");
  }
  const preopens = wasi && "wasiImport" in wasi && !options.fileSystem ? new Preopens() : undefined;
  const fileSystem = options.fileSystem ? undefined : await filesOf(options, preopens);
  try {
    const guest = await start(kernel, source, { ...options, fileSystem: options.fileSystem ?? fileSystem }, preopens);
    if (!options.kernel) void guest.finished.then(() => kernel.dispose());
    return guest;
  } finally {
    fileSystem?.[Symbol.dispose]();
  }
}

async function filesOf({ wasi }: InstantiateOptions, preopens?: Preopens): Promise<FileSystem | undefined> {
  if (preopens) return createFileSystem({ mounts: { "/": { open: async () => preopens } } });
  return wasi && "fs" in wasi ? createFileSystem({ mounts: { "/": { wasmer: wasi } } }) : undefined;
}

/** The module as it is, unless it has been prepared or had better be. */
async function plainProgram(
  { machine }: RunningKernel,
  source: ProgramSource,
  options: InstantiateOptions,
): Promise<Program | undefined> {
  if (options.async) {
    // The engine cannot suspend a stack that has JavaScript on it, as a tracer's or an import's would be.
    const values = Object.values(options.imports ?? {}).flatMap((module) => Object.values(module));
    const waits = values.some((value) => typeof value === "function" && value.constructor.name === "AsyncFunction");
    if (!hasJspi || waits || machine.observer || options.loader) return undefined;
  }
  if (source instanceof WebAssembly.Module) return isPrepared(source) ? undefined : describePlain(source);
  const bytes = bytesOf(source) as Uint8Array<ArrayBuffer>;
  if (findCustomSection(bytes, PREPARED_SECTION)) return undefined;
  // Preparing says what is wrong with a module that does not compile.
  const program = await WebAssembly.compile(bytes).then(describePlain, () => undefined);
  if (!program || options.loader) return program;
  return needsPreparing(program) || [...sections(bytes)].some(({ id }) => id === Section.start) ? undefined : program;
}

async function start(
  kernel: RunningKernel,
  source: ProgramSource,
  options: InstantiateOptions,
  preopens?: Preopens,
): Promise<Guest & { finished: Promise<void> }> {
  const { machine } = kernel;
  const { imports = {}, loader } = options;
  const program = await plainProgram(kernel, source, options);
  let thread: PlainThread | undefined;
  let exports: WebAssembly.Exports | undefined;
  let queue: CallQueue | undefined;
  let strand!: Strand;

  const load = async (program: Program): Promise<Image> => {
    const plain = options.async ? new JspiThread(machine) : new SynchronousThread(machine);
    // What a loader makes is called behind our back, so each of its calls must take the processor for itself.
    const wrap = (call: Export): Export => (loader ? (...args) => plain.invoke("", call, args) : call);
    const linked = linkPlain(machine, program, options.async ? refusePromises(imports) : imports, wrap);
    const instance = await (loader ?? WebAssembly.instantiate)(program.module, linked);
    if (!(instance instanceof WebAssembly.Instance)) {
      throw new WakefdError("EINVAL", "loader must resolve to the WebAssembly.Instance");
    }
    thread = plain;
    exports = instance.exports;
    const values = [exports, ...Object.values(linked)].flatMap((module) => Object.values(module));
    return createPlainImage(machine, program, values, plain.suspend);
  };
  const spawning: InternalSpawnOptions = {
    ...options,
    imports: imports as HostImports,
    plain: program && { program, load: () => load(program) },
    drive(main) {
      if (loader && !thread) throw new WakefdError("EINVAL", LOADER_MISUSED);
      strand = main;
      if (thread) thread.drive(main);
      else queue = new CallQueue(machine, main);
    },
  };
  const child = await kernel.spawn(source, spawning);
  const session = new Session(machine, child, strand, options, preopens);
  if (thread) thread.session = session;

  const originals = exports ?? strand.image.exports;
  const invoke: Invoke = queue
    ? (options.async ? callPreparedAsync : callPrepared)(session, queue)
    : (name, args) => (thread as PlainThread).invoke(name, originals[name] as Export, args);
  const dispose = (): void => child.destroy("it was disposed of");
  return Object.assign(child, {
    module: strand.image.family.program.module,
    instance: facade(originals, options.async ? quietStart(session, invoke) : invoke),
    exited: child.exited.finally(() => session.flush()),
    finished: child.finished.finally(() => session.close()),
    dispose,
    [Symbol.dispose]: dispose,
  });
}

/** A runtime drops what its entry points return, so they never reject: `exited` tells how they went. */
function quietStart(session: Session, invoke: Invoke): Invoke {
  const { child } = session;
  const abandon = (error: Error): void => {
    if (!session.hasEnded) child.destroy(error.message);
  };
  return (name, args) => {
    const result = invoke(name, args) as Promise<unknown>;
    if (name === MAIN) return result.catch(abandon).then(() => child.exited);
    return name === "_initialize" ? result.catch(abandon) : result;
  };
}

/** An instance whose functions go through `invoke`. Wasmer checks its class. */
function facade(originals: WebAssembly.Exports, invoke: Invoke): WebAssembly.Instance {
  const entries = Object.entries(originals)
    .filter(([name]) => !INTERNAL_EXPORT.test(name))
    .map(([name, value]) => [name, typeof value === "function" ? (...args: unknown[]) => invoke(name, args) : value]);
  return Object.create(WebAssembly.Instance.prototype, { exports: { value: Object.fromEntries(entries) } });
}
