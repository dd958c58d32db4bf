/** How a job's programs are compiled, linked and charged for when the host restricts them. Loaded on demand. */
import { ABI_MODULE } from "../abi/prepared.js";
import { WakefdError } from "../errors.js";
import { prepare } from "../prepare/prepare.js";
import type { SpawnOptions } from "../runtime/api.js";
import { Family } from "../runtime/image.js";
import type { Confinement, Job } from "../runtime/job.js";
import { FATAL_LIMITS, type Limits } from "../runtime/limits.js";
import type { Machine } from "../runtime/machine.js";
import { bytesOf, compileProgram, type Program, type ProgramSource } from "../runtime/program.js";
import { AllowList } from "./allow-list.js";
import { guard, MAY_GROW, WATCHDOG } from "./guard.js";
import { GuardedFamily, type GuardedProgram } from "./guarded-family.js";
import { Ledger } from "./ledger.js";
import { Pacer } from "./pacer.js";
import { createWatchdog } from "./watchdog.js";

type Options = Pick<SpawnOptions, "limits" | "syscalls" | "untrusted" | "fileSystem">;

/** Even under a tiny memory limit, an instance may take this much besides. */
const SMALL_INSTANCE_BYTES = 2 ** 21;

/** What a spawn's options and its kernel's ask for, if anything. */
export function confine(
  machine: Machine,
  limits: Limits,
  options: Options,
  defaults: Options,
): Confinement | undefined {
  const { syscalls = defaults.syscalls, fileSystem = defaults.fileSystem } = options;
  const setsLimit = [defaults, options].some((layer) => Object.values(layer.limits ?? {}).some(Number.isFinite));
  const { untrusted = defaults.untrusted ?? (setsLimit || syscalls !== undefined) } = options;
  if (typeof untrusted !== "boolean") throw new WakefdError("EINVAL", "untrusted must be true or false");
  const allowList = syscalls === undefined ? undefined : new AllowList(machine, syscalls);
  if (untrusted) return new Sandbox(machine, limits, allowList, fileSystem !== undefined);
  return (
    allowList && {
      compile: compileProgram,
      compileFile: compileProgram,
      createFamily: (_job, program, imports) =>
        new Family(machine.slots, program, allowList.restrict(imports), limits.memory),
      chargeStack() {},
    }
  );
}

class Sandbox implements Confinement {
  readonly #machine: Machine;
  readonly #limits: Limits;
  readonly #allowList: AllowList | undefined;
  readonly #mayRunFiles: boolean;
  readonly #ledger: Ledger;
  readonly #pacer: Pacer;

  constructor(machine: Machine, limits: Limits, allowList: AllowList | undefined, mayRunFiles: boolean) {
    this.#machine = machine;
    this.#limits = limits;
    this.#allowList = allowList;
    this.#mayRunFiles = mayRunFiles;
    this.#ledger = new Ledger(limits.totalMemory);
    this.#pacer = new Pacer(machine.host);
  }

  readonly compile = async (source: ProgramSource): Promise<GuardedProgram> => {
    if (source instanceof WebAssembly.Module) {
      throw new WakefdError(
        "EINVAL",
        "a compiled module cannot be held to limits: pass its bytes, or `untrusted: false` if you trust it",
      );
    }
    // A copy, so that what runs is what was checked.
    const { bytes, instanceBytes } = guard(await prepare(new Uint8Array(bytesOf(source))));
    if (instanceBytes > Math.max(this.#limits.memory, SMALL_INSTANCE_BYTES)) {
      throw new WakefdError("ENOMEM", `the module needs ${instanceBytes} bytes for its tables, over its memory limit`);
    }
    const program = await compileProgram(bytes);
    const imports = program.imports.filter(
      ({ module, name }) => module !== ABI_MODULE || (name !== WATCHDOG && name !== MAY_GROW),
    );
    return { ...program, imports, instanceBytes };
  };

  /** Loading cannot be interrupted, so a guest does not get to choose the bytes unless it was given a file system. */
  readonly compileFile = async (source: ProgramSource): Promise<Program> => {
    if (!this.#mayRunFiles) throw new WakefdError("EACCES", "an untrusted program cannot run files of its own making");
    const { byteLength } = source as BufferSource;
    if (!this.#ledger.hasRoom(byteLength)) throw new WakefdError("ENOMEM", "the file is over the totalMemory limit");
    this.#ledger.record(source, byteLength);
    try {
      return await this.#pacer.run(() => this.compile(source));
    } finally {
      this.#ledger.record(source, 0);
    }
  };

  createFamily(job: Job, program: Program, imports: WebAssembly.Imports): Promise<Family> {
    return this.#pacer.run(() => this.#createFamily(job, program, imports));
  }

  #createFamily(job: Job, program: Program, imports: WebAssembly.Imports): Family {
    const { kernel, tasks, slots, virtualLoop } = this.#machine;
    const allowed = this.#allowList?.restrict(imports) ?? imports;
    const abi = {
      ...allowed[ABI_MODULE],
      [WATCHDOG]: createWatchdog(kernel, job, !virtualLoop),
      [MAY_GROW]: (pages: number): boolean => {
        // The ledger must not be left half-changed by a guest that is out of stack.
        kernel.reserve_host_stack();
        return family.mayGrow(tasks.running.image, pages >>> 0);
      },
    };
    const linked = { ...allowed, [ABI_MODULE]: abi };
    const family = new GuardedFamily(slots, program as GuardedProgram, linked, this.#limits.memory, this.#ledger);
    return family;
  }

  /** A stack that is being put away cannot be refused, so its job ends instead. */
  chargeStack(strand: { readonly job: Job }, bytes: number): void {
    this.#ledger.record(strand, bytes);
    if (!bytes || this.#ledger.hasRoom(0)) return;
    this.#machine.kernel.exceed(strand.job.realm, FATAL_LIMITS.indexOf("totalMemory"));
  }
}
