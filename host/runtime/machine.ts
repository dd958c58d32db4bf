import { FileGateway } from "../files/gateway.js";
import type { VirtualLoop } from "../virtual/loop.js";
import { accessorUrl, kernelUrl } from "./assets.js";
import type { HostClock } from "./clock.js";
import { EventLoop, type Loop } from "./event-loop.js";
import { HostProcess } from "./host-process.js";
import { ImageSlots } from "./image-slots.js";
import type { KernelExports } from "./kernel-exports.js";
import { MemoryView } from "./memory-view.js";
import type { Platform } from "./platform.js";
import { createStackProbe } from "./stack-probe.js";
import { Tasks } from "./tasks.js";

/** What `schedule` returns when every task waits. A negative number asks for the host's turn. */
const NOTHING_TO_RUN = 0;

interface Modules {
  readonly kernel: WebAssembly.Module;
  readonly accessor: WebAssembly.Module;
  readonly probe: WebAssembly.ExportValue;
}

export type RawCall = (...args: (number | bigint)[]) => number | bigint | undefined;

/** Stands between a machine and its guests. */
export interface Observer {
  /** What guests are linked to in place of the kernel's own exports. */
  readonly exports: KernelExports;
  /** The same for a function that takes the place of the export `name`. */
  wrap(name: string, call: RawCall): RawCall;
  /** Stands in for `Tasks.run`. */
  run(strand: number): void;
  /** The kernel may have done something since. */
  collect(): void;
}

let modules: Modules | undefined;

/** One instance of the kernel, with all that drives it. */
export class Machine {
  readonly kernel: KernelExports;
  readonly view: MemoryView;
  readonly slots: ImageSlots;
  readonly tasks: Tasks;
  readonly host: HostProcess;
  readonly loop: Loop;
  /** The same as `loop`, unless time is real. */
  readonly virtualLoop: VirtualLoop | undefined;
  readonly files = new FileGateway();
  /** Each is called once and removed. They run inside the kernel, so they must not call it. */
  readonly onProcessEnd = new Map<number, (status: number) => void>();
  readonly onRealmEnd = new Map<number, () => void>();
  observer: Observer | undefined;
  /** The kernel's `report`, while it is being inspected. */
  onReport: ((row: number, a: number, b: number, c: number, d: bigint, e: bigint) => boolean) | undefined;

  static async boot(platform: Platform, virtualLoop?: VirtualLoop): Promise<Machine> {
    if (!modules) {
      const [kernel, accessor] = await Promise.all([platform.compile(kernelUrl()), platform.compile(accessorUrl())]);
      modules = { kernel, accessor, probe: createStackProbe() };
    }
    return new Machine(platform, virtualLoop, modules);
  }

  private constructor(platform: Platform, virtualLoop: VirtualLoop | undefined, { kernel, accessor, probe }: Modules) {
    const kick = (passes?: number): void => this.loop.kick(passes);
    const work = (): number => this.#work();
    this.virtualLoop = virtualLoop;
    this.loop = virtualLoop?.drive(work) ?? new EventLoop(platform, work);
    const { clock } = this.loop;
    const host = { ...this.#imports(clock), probe_stack: probe };
    this.kernel = new WebAssembly.Instance(kernel, { host }).exports as KernelExports;
    this.view = new MemoryView(this.kernel.memory);
    this.slots = new ImageSlots(this.kernel, accessor);
    this.tasks = new Tasks(this.kernel, this.slots, kick, (action) => this.hold(action));
    const hostView = new MemoryView(new WebAssembly.Memory({ initial: 2 }));
    this.host = new HostProcess(this.kernel, hostView, this.kernel.boot(this.slots.add(hostView), clock.epoch), kick);
    if (virtualLoop) this.kernel.seed_scheduler(virtualLoop.schedulerSeed);
  }

  /** For whatever the host does that takes real time: virtual time stands still meanwhile. */
  hold<T>(action: () => Promise<T>): Promise<T> {
    return this.virtualLoop?.hold(action) ?? action();
  }

  /** Runs tasks until none can or the host is due. Returns as `Work`. */
  runTasks(): number {
    const { schedule } = this.kernel;
    const runner = this.observer ?? this.tasks;
    let next = schedule();
    for (; next > 0; next = schedule()) runner.run(next);
    this.files.finishClosing();
    this.observer?.collect();
    return next === NOTHING_TO_RUN ? this.kernel.next_deadline() : 0;
  }

  #work(): number {
    const deadline = this.runTasks();
    return !this.host.isClosed && this.host.serve() ? 0 : deadline;
  }

  /** See assembly/host.ts. */
  #imports(clock: HostClock): WebAssembly.ModuleImports {
    const takeListener = <T>(listeners: Map<number, T>, key: number): T | undefined => {
      const listener = listeners.get(key);
      listeners.delete(key);
      return listener;
    };
    return {
      abandon: () => {
        throw new WebAssembly.RuntimeError("a call was made by a thread that is not running");
      },
      file_call: this.files.call,
      close_file: this.files.close,
      now: () => clock.now(),
      tick: () => (this.loop.turnIsOver() ? 1 : 0),
      fill_random: (address: number, count: number) => {
        clock.fillRandom(this.view.range(address, count));
      },
      copy_from_guest: (slot: number, from: number, to: number, count: number) => {
        this.view.bytes.set(this.slots.viewAt(slot).range(from, count), to);
      },
      copy_to_guest: (slot: number, from: number, to: number, count: number) => {
        this.slots.viewAt(slot).bytes.set(this.view.range(from, count), to >>> 0);
      },
      clone_image: (unusedStart: number, unusedEnd: number) => this.tasks.cloneImage(unusedStart, unusedEnd),
      end_image: (slot: number) => this.tasks.endImage(slot),
      clone_strand: (thread: number, slot: number) => this.tasks.cloneStrand(thread, slot),
      create_strand: (thread: number, argument: number) => this.tasks.createStrand(thread, argument),
      end_strand: (strand: number) => this.tasks.endStrand(strand),
      save_context: (buffer: number, capacity: number) => {
        this.tasks.answerWhenParked((strand) => strand.saveContext(buffer, capacity));
      },
      restore_context: (buffer: number, size: number) => {
        this.tasks.answerWhenParked((strand) => strand.restoreContext(buffer, size));
      },
      load_program: (path: number, length: number) => {
        void this.tasks.exec(new TextDecoder().decode(this.view.range(path, length)));
      },
      report: (...row: Parameters<NonNullable<Machine["onReport"]>>) => this.onReport?.(...row),
      process_ended: (pid: number, status: number) => takeListener(this.onProcessEnd, pid)?.(status),
      realm_emptied: (realm: number) => takeListener(this.onRealmEnd, realm)?.(),
    };
  }
}
