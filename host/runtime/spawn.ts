import { checked, errno } from "../abi/errno.js";
import { handOver } from "../embed/hand-over.js";
import { WakefdError } from "../errors.js";
import type { KernelOptions, SpawnOptions } from "./api.js";
import { SpawnedChild, type StandardFiles } from "./child.js";
import { HostFile } from "./host-file.js";
import { ARGUMENTS, DATA, type HostProcess } from "./host-process.js";
import type { Image } from "./image.js";
import type { Job } from "./job.js";
import type { KernelExports } from "./kernel-exports.js";
import { type Limits, REALM_LIMITS, resolveLimits } from "./limits.js";
import { linkProgram } from "./link.js";
import type { Machine } from "./machine.js";
import { compileProgram, type Program, type ProgramSource } from "./program.js";
import { RealmNetwork } from "./realm-network.js";
import type { Strand } from "./strand.js";

const MAX_LIMIT = 2 ** 31 - 1;
const OWN_PROGRAM = "/proc/self/exe";

/** What the CLI and `load` may ask for besides. */
export interface InternalSpawnOptions extends SpawnOptions {
  /** Runs before the program does. */
  prepareNetwork?(network: RealmNetwork): Promise<void>;
  /** Takes over the main thread, in place of `_start`. */
  drive?(strand: Strand): void;
  /** Runs the module as it is, unless it is to be confined. */
  plain?: { readonly program: Program; load(): Promise<Image> };
}

/** Starts a program in a realm of its own. */
export async function spawn(
  machine: Machine,
  source: ProgramSource,
  options: InternalSpawnOptions,
  defaults: KernelOptions,
): Promise<SpawnedChild> {
  const { host, tasks } = machine;
  const { args = ["program"], env = {} } = options;
  const limits = resolveLimits(defaults.limits, options.limits);
  const environment = Object.entries(env).flatMap(([name, value]) => (value === undefined ? [] : [`${name}=${value}`]));
  if (
    !Array.isArray(args) ||
    [...args, ...environment].some((text) => typeof text !== "string" || text.includes("\0"))
  ) {
    throw new WakefdError("EINVAL", "args and env must hold strings with no NUL character");
  }
  const confinement = [options, defaults].some((layer) => layer.limits ?? layer.syscalls ?? layer.untrusted)
    ? (await import("../sandbox/sandbox.js")).confine(machine, limits, options, defaults)
    : undefined;
  const { compile = compileProgram, compileFile = compile } = confinement ?? {};
  const plain = confinement ? undefined : options.plain;
  const program = plain?.program ?? (await compile(source));
  const sources = new Map(Object.entries({ ...defaults.programs, ...options.programs }));
  const compiled = new Map<string, Program | Promise<Program>>(sources.has(args[0]) ? [] : [[args[0], program]]);
  const hostImports =
    options.imports && (await import("../embed/host-imports.js")).wrapImports(machine, options.imports);
  let child: SpawnedChild;
  const job: Job = {
    realm: host.call((kernel) => createRealm(kernel, limits)),
    limits,
    confinement,
    link: async (linked) => linkProgram(linked, machine.observer?.exports ?? machine.kernel, hostImports),
    async findProgram(given, caller) {
      // A search of PATH can give "/bin//name".
      const path = given.replace(/\/(\.?\/)+/g, "/");
      const registered = sources.get(path);
      if (registered && !compiled.has(path)) compiled.set(path, compile(registered));
      const found = path === OWN_PROGRAM ? caller : (compiled.get(path) ?? compiled.get(given));
      return found ?? machine.files.loadProgram(given, compileFile);
    },
    crashed(crash) {
      if (crash.pid === child.pid) child.reason = [crash.message, ...crash.stack].join("\n    at ");
      // Not from inside the scheduler's loop, which a callback that throws would break.
      queueMicrotask(() => (options.onCrash ?? defaults.onCrash)?.(crash));
    },
  };

  const undo: ((kernel: KernelExports) => void)[] = [(kernel) => kernel.release_realm(job.realm)];
  try {
    const { fileSystem = defaults.fileSystem, cwd = defaults.cwd } = options;
    const grant = { fileSystem, cwd, maxBytes: limits.fileBytes, now: host.call((kernel) => kernel.file_time()) };
    await machine.files.mount(machine.kernel, job.realm, program.imports, grant);
    undo.push(() => machine.files.unmount(job.realm));
    const network = new RealmNetwork(host, job.realm);
    undo.push(() => network.end());
    for (const service of options.listen ?? []) (await import("../net/network.js")).offerService(network, service);
    await options.prepareNetwork?.(network);
    const image = await (plain?.load() ?? tasks.load(job, program, !options.drive));
    undo.push(() => image.family.retire(image));
    return host.call((kernel) => {
      const [argv, envp] = storeVectors(host, [args, environment]);
      const thread = checked(kernel.create_process(job.realm, argv, envp), "starting the process");
      undo.push(() => kernel.abandon_process(thread));
      const openStandardFile = (target: number): HostFile => {
        const file = connect(machine, kernel, thread, target, options);
        undo.push(() => file.close());
        return file;
      };
      const files: StandardFiles = [openStandardFile(0), openStandardFile(1), openStandardFile(2)];
      handOver(host, thread, options.descriptors);
      checked(kernel.limit_time(job.realm, limits.cpuTime * 1e6, limits.wallTime * 1e6), "setting the time limits");
      const strand = tasks.begin(thread, job, image);
      options.drive?.(strand);
      kernel.start_process(thread);
      child = new SpawnedChild(machine, job, kernel.pid_of(thread), files, network);
      return child;
    });
  } catch (error) {
    if (!host.isClosed) for (const step of undo.reverse()) host.call(step);
    throw error;
  }
}

function createRealm(kernel: KernelExports, limits: Limits): number {
  const created = kernel.create_realm(
    Math.min(limits.kernelMemory, MAX_LIMIT),
    Math.min(limits.bufferedBytes, MAX_LIMIT),
  );
  const realm = checked(created || -errno.ENOMEM, "spawn");
  for (const [resource, name] of REALM_LIMITS.entries()) {
    kernel.set_realm_limit(realm, resource, Math.min(limits[name], MAX_LIMIT));
  }
  return realm;
}

/** Lays out null-terminated arrays of C strings in the host's memory. Returns their addresses. */
export function storeVectors(host: HostProcess, vectors: readonly (readonly string[])[]): number[] {
  const encoder = new TextEncoder();
  let end = DATA;
  const append = (bytes: Uint8Array): number => {
    const address = end;
    end += bytes.length;
    host.data(end - DATA).set(bytes, address - DATA);
    return address;
  };
  return vectors.map((strings) => {
    const pointers = strings.map((text) => append(encoder.encode(`${text}\0`)));
    return append(new Uint8Array(Uint32Array.from([...pointers, 0]).buffer));
  });
}

/** Gives the process one end of a new pipe as descriptor `target`, and returns the other. */
function connect(
  { host, virtualLoop }: Machine,
  kernel: KernelExports,
  thread: number,
  target: number,
  options: SpawnOptions,
): HostFile {
  const { terminal, stderr } = options;
  const isTerminal = terminal && (terminal.descriptors?.includes(target) ?? true);
  const opened = isTerminal
    ? kernel.terminal_pipe(ARGUMENTS, terminal.rows, terminal.columns)
    : kernel.sys_pipe2(ARGUMENTS, 0);
  checked(opened, "opening the standard streams");
  const [reader, writer] = host.descriptorPair;
  const [guestEnd, hostEnd] = target === 0 ? [reader, writer] : [writer, reader];
  const targets = stderr !== "stdout" || target === 0 ? [target] : target === 1 ? [1, 2] : [];
  const result = Math.min(0, ...targets.map((number) => kernel.give_descriptor(thread, guestEnd, number)));
  kernel.sys_close(guestEnd);
  if (result < 0) kernel.sys_close(hostEnd);
  checked(result, "opening the standard streams");
  return virtualLoop && target !== 0 ? virtualLoop.openOutput(host, hostEnd) : new HostFile(host, hostEnd);
}
