/** One seeded run of random calls, made by a puppet and by the threads and processes that it starts. */
import { errno } from "../../host/abi/errno.js";
import type { RunningKernel } from "../../host/runtime/kernel.js";
import type { Strand } from "../../host/runtime/strand.js";
import type { Random } from "../differential/random.js";
import { Arguments, SIGNATURES } from "./arguments.js";
import { PARKED, PUPPET_BYTES, spawnPuppet, type Turn } from "./puppet.js";
import { shortOfStack } from "./short-of-stack.js";
import { type Call, furnish, SIGNAL_FLAG, SIGNAL_FRAME, THEMES, type Theme } from "./themes.js";

const CALLS_PER_RUN = 400;
const HIGHEST_ERRNO = 133;
const WASI_EIO = 29;

const NAMES = [...SIGNATURES.keys()];
const ENDS_THE_RUN = /exit|proc_raise|runtime_attach|close_range/;
const MAKES_DESCRIPTOR = /sys_(socket|accept4|dup.?|openat|eventfd2|epoll_create1?|timerfd_create|signalfd4)$/;

export interface Tally {
  calls: number;
  readonly succeeded: Set<string>;
}

export class RandomRun {
  readonly #kernel: RunningKernel;
  readonly #random: Random;
  readonly #tally: Tally;
  readonly #theme: Theme;
  readonly #ids: number[];
  readonly #arguments: Arguments;
  readonly #parkedIn = new WeakMap<Strand, Call>();
  readonly #log: string[] = [];
  /** Calls that come before any random one. */
  readonly #planned: Call[] = [];

  /** `foreignIds` are of processes that the run must not be able to reach. */
  constructor(kernel: RunningKernel, random: Random, foreignIds: readonly number[], tally: Tally) {
    this.#kernel = kernel;
    this.#random = random;
    this.#tally = tally;
    this.#theme = random.pick(...THEMES);
    this.#ids = [...foreignIds];
    this.#arguments = new Arguments(random, this.#ids);
  }

  /** Rejects with the last calls if the kernel traps or misbehaves. */
  async finish({ outOfStack = false } = {}): Promise<void> {
    const random = this.#random;
    const tight = {
      kernelMemory: 2 ** 18,
      bufferedBytes: 2 ** 15,
      descriptors: 12,
      watches: 3,
      timers: 2,
      fileBytes: 9000,
    };
    const limits = { wallTime: 300, processes: 6, threads: 12, fileBytes: 2 ** 20, ...(random.oneIn(5) && tight) };
    let fail!: (error: unknown) => void;
    const failed = new Promise<never>((_, reject) => {
      fail = (cause) => reject(new Error(`${cause} after\n${this.#log.slice(-40).join("\n")}`, { cause }));
    });
    const child = await spawnPuppet(
      this.#kernel,
      (turn) => this.#play(outOfStack ? shortOfStack(turn, random) : turn),
      fail,
      { limits },
    );
    this.#ids.push(child.pid);
    const drained = [child.stdout, child.stderr].map((output) => output.pipeTo(new WritableStream()));
    try {
      await Promise.race([Promise.all([child.finished, ...drained]), failed]);
    } finally {
      this.#kernel.machine.kernel.fail_allocation(0);
    }
  }

  #play({ strand, call }: Turn): void {
    const { view } = strand.image;
    const parkedIn = this.#parkedIn.get(strand);
    // A module with corrupted unwind data may come back in any call.
    let again = this.#random.oneIn(8) ? undefined : parkedIn;
    if (parkedIn && !again && this.#random.oneIn(2))
      again = [parkedIn[0], ...this.#arguments.for(parkedIn[0], view.bytes)];
    for (; this.#log.length < CALLS_PER_RUN; again = undefined) {
      const next = again ?? this.#choose(strand);
      const line = this.#log.push(`${strand.pid} ${next.join(" ")}`) - 1;
      this.#tally.calls++;
      const result = call(...next);
      this.#log[line] += ` = ${String(result)}`;
      if (view.words[PUPPET_BYTES / 4]) throw new Error("the kernel wrote past the end of the guest's memory");
      if (result === PARKED) return void this.#parkedIn.set(strand, next);
      this.#note(next, result, view.words);
    }
    call("sys_exit_group", 0);
  }

  #choose({ image: { view } }: Strand): Call {
    const random = this.#random;
    if (this.#log.length === 0) this.#planned.push(...furnish(view.words), ...this.#theme.opening(random));
    const planned = this.#planned.shift();
    if (planned) return planned;
    if (view.words[SIGNAL_FLAG / 4] && !random.oneIn(4)) {
      this.#planned.push(["sys_rt_sigprocmask", 2, SIGNAL_FRAME + 8, 0]);
      return ["sys_signal_take", SIGNAL_FRAME, 0];
    }
    if (random.oneIn(25)) this.#kernel.machine.kernel.fail_allocation(1 + random.below(4));
    let name = random.pick(...(random.oneIn(4) ? NAMES : this.#theme.names));
    if (ENDS_THE_RUN.test(name) && !random.oneIn(8)) name = "sys_getpid";
    return [name, ...this.#arguments.for(name, view.bytes)];
  }

  #note([name, ...args]: Call, result: number, words: Int32Array): void {
    const isWasi = name.startsWith("wasi_");
    if (isWasi ? result < 0 || result > HIGHEST_ERRNO : result < -HIGHEST_ERRNO) throw new Error("that is no errno");
    // The file server turns its own faults into EIO.
    if (result === (isWasi ? WASI_EIO : -errno.EIO)) throw new Error("the file server failed");
    if (isWasi ? result !== 0 : result < 0) return;
    this.#tally.succeeded.add(name);
    const { recentDescriptors } = this.#arguments;
    if (MAKES_DESCRIPTOR.test(name)) recentDescriptors.unshift(result);
    const pair = Number(name === "sys_pipe2" ? args[0] : name === "sys_socketpair" ? args[3] : 0) >>> 2;
    if (pair) recentDescriptors.unshift(words[pair], words[pair + 1]);
    recentDescriptors.splice(5);
    if (result && /fork|thread_create/.test(name)) this.#ids.push(result);
  }
}
