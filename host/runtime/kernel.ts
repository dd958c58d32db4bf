import { signalNumber } from "../abi/signals.js";
import type {
  Channel,
  DescriptorOptions,
  Epoll,
  EventFd,
  EventFdOptions,
  SocketPairOptions,
  TimerFd,
  TimerSetting,
  UntypedExports,
} from "../embed/api.js";
import { openPipe, openSocketPair } from "../embed/channel.js";
import { HostEventFd, HostTimerFd } from "../embed/counters.js";
import { HostEpoll } from "../embed/epoll.js";
import { WakefdError } from "../errors.js";
import type { Snapshot } from "../inspect/snapshot.js";
import type { Kernel, KernelOptions, Reactor, SpawnOptions } from "./api.js";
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
    const { seed, clock = seed === undefined ? "real" : "virtual", trace } = options;
    const isReal = clock === "real" && seed === undefined;
    const loop = isReal ? undefined : new (await import("../virtual/loop.js")).VirtualLoop(platform, clock, seed);
    const machine = await Machine.boot(platform, loop);
    if (trace !== undefined) machine.observer = new (await import("../trace/tracer.js")).Tracer(machine, trace);
    return new RunningKernel(machine, options);
  }

  private constructor(machine: Machine, options: KernelOptions) {
    this.machine = machine;
    this.#options = options;
  }

  async spawn(program: ProgramSource, options: InternalSpawnOptions = {}): Promise<SpawnedChild> {
    options.signal?.throwIfAborted();
    const child = await this.machine.hold(() => spawn(this.machine, program, options, this.#options));
    this.#children.add(child);
    const { signal } = options;
    const abort = (): void => child.destroy("it was aborted");
    if (signal?.aborted) abort();
    signal?.addEventListener("abort", abort);
    void child.finished.then(() => {
      this.#children.delete(child);
      signal?.removeEventListener("abort", abort);
    });
    return child;
  }

  async load<Exports = UntypedExports>(program: ProgramSource, options: SpawnOptions = {}): Promise<Reactor<Exports>> {
    const { loadReactor } = await this.machine.hold(() => import("../embed/reactor.js"));
    return loadReactor(this.machine, (drive) => this.spawn(program, { ...options, drive })) as Promise<
      Reactor<Exports>
    >;
  }

  eventfd(options?: EventFdOptions): EventFd {
    return new HostEventFd(this.machine.host, options);
  }

  timerfd(options?: TimerSetting & DescriptorOptions): TimerFd {
    return new HostTimerFd(this.machine.host, options);
  }

  pipe(options?: DescriptorOptions): [reader: Channel, writer: Channel] {
    return openPipe(this.machine.host, options);
  }

  socketPair(options?: SocketPairOptions): [Channel, Channel] {
    return openSocketPair(this.machine.host, options);
  }

  epoll(): Epoll {
    return new HostEpoll(this.machine.host);
  }

  inspect(): Promise<Snapshot> {
    return this.machine.hold(async () => (await import("../inspect/inspect.js")).inspect(this.machine));
  }

  async advanceClock(milliseconds: number): Promise<void> {
    const loop = this.machine.virtualLoop;
    if (!loop) throw new WakefdError("EINVAL", 'advanceClock needs the option clock: "manual" or "virtual"');
    return loop.advance(milliseconds);
  }

  dispose(): void {
    const { host, loop } = this.machine;
    if (host.isClosed) return;
    for (const child of this.#children) child.destroy("the kernel was disposed of");
    loop.stop();
    // In a microtask, since the caller may be an import of a guest that is running.
    queueMicrotask(() => {
      if (host.isClosed) return;
      // A spawn that was under way may have started its process since.
      for (const realm of this.machine.onRealmEnd.keys()) {
        host.call((kernel) => kernel.signal_realm(realm, 0, signalNumber("SIGKILL")));
      }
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
