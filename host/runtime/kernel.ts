import type { Kernel, KernelOptions } from "./api.js";
import type { SpawnedChild } from "./child.js";
import { resolveLimits } from "./limits.js";
import { Machine } from "./machine.js";
import type { Platform } from "./platform.js";
import type { ProgramSource } from "./program.js";
import { type InternalSpawnOptions, spawn } from "./spawn.js";

/** The `Kernel` that users get. The CLI and the tests also see its `machine`. */
export class RunningKernel implements Kernel {
  readonly machine: Machine;
  readonly #options: KernelOptions;
  readonly #children = new Set<SpawnedChild>();

  static async create(platform: Platform, options: KernelOptions = {}): Promise<RunningKernel> {
    resolveLimits(options.limits);
    return new RunningKernel(await Machine.boot(platform), options);
  }

  private constructor(machine: Machine, options: KernelOptions) {
    this.machine = machine;
    this.#options = options;
  }

  async spawn(program: ProgramSource, options: InternalSpawnOptions = {}): Promise<SpawnedChild> {
    const child = await spawn(this.machine, program, options, this.#options);
    this.#children.add(child);
    void child.finished.then(() => this.#children.delete(child));
    return child;
  }

  dispose(): void {
    const { host, loop } = this.machine;
    if (host.isClosed) return;
    for (const child of this.#children) child.destroy("the kernel was disposed of");
    loop.stop();
    // In a microtask, since the caller may be an import of a guest that is running.
    queueMicrotask(() => {
      if (host.isClosed) return;
      while (this.machine.runTasks() === 0);
      for (const { files } of this.#children) for (const output of files.slice(1)) output.detach();
      this.machine.files.dispose();
      host.close();
    });
  }

  [Symbol.dispose](): void {
    this.dispose();
  }
}
