import { type ErrnoName, errno } from "../abi/errno.js";
import { signalNumber } from "../abi/signals.js";
import { WakefdError } from "../errors.js";
import { Family, type Image } from "./image.js";
import type { ImageSlots } from "./image-slots.js";
import type { Job } from "./job.js";
import type { KernelExports } from "./kernel-exports.js";
import type { Program } from "./program.js";
import { Strand } from "./strand.js";
import { type Crash, describeTrap } from "./trap.js";

const START_FUNCTION = "wakefd.start";
const MAIN = "_start";
const THREAD_START = "__wakefd_thread_start";
const FAULT = "__wakefd_fault";
/** SEGV_MAPERR, FPE_INTDIV and ILL_ILLOPC. */
const FAULT_CODE = 1;

/** `Machine.hold`. */
type Hold = <T>(action: () => Promise<T>) => Promise<T>;

/** Runs the strands that the kernel schedules, and does for it what only the host can: fork, exec and new stacks. */
export class Tasks {
  readonly #kernel: KernelExports;
  readonly #slots: ImageSlots;
  readonly #kick: () => void;
  readonly #hold: Hold;
  /** By the number that the kernel knows them by, which is never 0. */
  readonly #strands: (Strand | undefined)[] = [undefined];
  readonly #freeNumbers: number[] = [];
  readonly #images = new Map<number, Image>();
  /** The traps whose handlers are running. */
  readonly #faults = new WeakMap<Strand, Crash>();
  #running!: Strand;

  constructor(kernel: KernelExports, slots: ImageSlots, kick: () => void, hold: Hold) {
    this.#kernel = kernel;
    this.#slots = slots;
    this.#kick = kick;
    this.#hold = hold;
  }

  /** The strand whose code is on the stack, or last was. */
  get running(): Strand {
    return this.#running;
  }

  /** Strands and images that have not ended. */
  get liveCount(): number {
    return this.#strands.length - 1 - this.#freeNumbers.length + this.#images.size;
  }

  /** Makes the first image of a program. It must be passed to `begin` or to its family's `retire`. */
  async load(job: Job, program: Program, isCommand = true): Promise<Image> {
    if (isCommand && !program.entries.includes(MAIN)) {
      throw new WakefdError("ENOEXEC", `the module exports no ${MAIN}: start a reactor with kernel.load`);
    }
    const imports = await job.link(program);
    const confined = await job.confinement?.createFamily(job, program, imports);
    return (confined ?? new Family(this.#slots, program, imports, job.limits.memory)).createFirst();
  }

  /** Has a thread start the program of an image. */
  begin(thread: number, job: Job, image: Image): Strand {
    const strand = new Strand(thread, this.#kernel.pid_of(thread), job, image);
    strand.enter(image.exports[START_FUNCTION] ? START_FUNCTION : MAIN);
    this.#images.set(image.slot, image);
    this.#kernel.set_image(thread, this.#add(strand), image.slot, ...image.family.traits);
    if (image.family.program.imports.some(({ name }) => name === "fd_prestat_get")) this.#kernel.preopen_root(thread);
    return strand;
  }

  /** Runs a strand until it parks or ends. */
  run(number: number): void {
    const strand = this.#strands[number] as Strand;
    this.#running = strand;
    for (let goesOn = true; goesOn; ) {
      try {
        if (strand.run()) break;
        goesOn = this.#returned(strand);
      } catch (error) {
        goesOn = this.#trapped(strand, error);
      }
    }
    const { afterParking } = strand;
    if (!afterParking) return;
    strand.afterParking = undefined;
    afterParking();
  }

  // The kernel's imports; assembly/host.ts describes them.

  cloneImage(unusedStart: number, unusedEnd: number): number {
    const { image } = this.#running;
    try {
      const child = image.family.clone(image, unusedStart >>> 0, unusedEnd >>> 0);
      this.#images.set(child.slot, child);
      return child.slot;
    } catch {
      // The engine has no more memories to give.
      return -errno.EAGAIN;
    }
  }

  endImage(slot: number): void {
    const image = this.#images.get(slot) as Image;
    this.#images.delete(slot);
    image.family.retire(image);
  }

  cloneStrand(thread: number, slot: number): number {
    const parent = this.#running;
    const child = new Strand(thread, this.#kernel.pid_of(thread), parent.job, this.#images.get(slot) as Image);
    // If the parent's stack cannot be put away, the child has none to go on with.
    child.enter("");
    parent.afterParking = () => child.copyStackOf(parent);
    return this.#add(child);
  }

  createStrand(thread: number, argument: number): number {
    const { pid, job, image } = this.#running;
    if (!image.exports[THREAD_START]) return -errno.ENOSYS;
    const strand = new Strand(thread, pid, job, image);
    strand.enter(THREAD_START, [argument]);
    return this.#add(strand);
  }

  endStrand(number: number): void {
    const strand = this.#strands[number] as Strand;
    if (strand.image.occupant === strand) strand.image.occupant = undefined;
    strand.hasEnded = true;
    // Or its memory would stay until another strand runs.
    if (this.#running === strand) this.#running = undefined as never;
    strand.job.confinement?.chargeStack(strand, 0);
    this.#strands[number] = undefined;
    this.#freeNumbers.push(number);
  }

  /** Ends the running strand's call with what `answer` returns, once it has parked. */
  answerWhenParked(answer: (strand: Strand) => number): void {
    const strand = this.#running;
    strand.afterParking = () => this.#kernel.complete(strand.thread, answer(strand));
  }

  async exec(path: string): Promise<void> {
    const strand = this.#running;
    const number = this.#strands.indexOf(strand);
    const { thread, job } = strand;
    // The path is looked up now, while the caller is the kernel's current thread.
    const found = job.findProgram(path, strand.image.family.program);
    found.catch(() => {});
    try {
      const image = await this.#hold(async () => this.load(job, await found));
      if (!strand.hasEnded && this.#kernel.commit_exec(thread)) {
        this.endStrand(number);
        this.begin(thread, job, image);
      } else {
        image.family.retire(image);
      }
    } catch (error) {
      if (!strand.hasEnded)
        this.#kernel.complete(thread, -(errno[(error as WakefdError).code as ErrnoName] ?? errno.EIO));
    }
    this.#kick();
  }

  #add(strand: Strand): number {
    const number = this.#freeNumbers.pop() ?? this.#strands.length;
    this.#strands[number] = strand;
    return number;
  }

  /** Returns true if the strand has more to run now. */
  #returned(strand: Strand): boolean {
    const { entryName } = strand;
    const fault = entryName === FAULT && this.#faults.get(strand);
    if (strand.driver && !fault) {
      strand.driver.returned();
      return true;
    }
    if (entryName === START_FUNCTION) {
      strand.enter(MAIN);
      return true;
    }
    if (entryName === THREAD_START) this.#kernel.exit_thread();
    else this.#kernel.terminate(fault ? signalNumber(fault.signal) : 0);
    if (fault) strand.job.crashed(fault);
    return false;
  }

  #trapped(strand: Strand, error: unknown): boolean {
    const kernel = this.#kernel;
    strand.afterParking = undefined;
    try {
      strand.image.unwound();
    } catch {
      // Only a false mark can make it trap, and the first trap is the one to report.
    }
    if (kernel.is_dying()) return false;
    const crash = describeTrap(strand.pid, error);
    if (strand.driver && error instanceof TypeError && !crash.stack.length) {
      strand.driver.refused(error);
      return true;
    }
    const signal = signalNumber(crash.signal);
    if (strand.image.exports[FAULT] && kernel.fault(signal, FAULT_CODE)) {
      this.#faults.set(strand, crash);
      strand.enter(FAULT);
      // By way of the scheduler, since the handler may trap in turn, for ever.
      return false;
    }
    kernel.terminate(signal);
    strand.job.crashed(crash);
    return false;
  }
}
