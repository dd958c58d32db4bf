import type { Child, Crash, ExitStatus, Kernel, SignalName, Snapshot, WakefdError } from "wakefd";
import { createFileSystem, createKernel } from "wakefd";
import type { Console } from "./console.js";
import type { Foreground } from "./line-discipline.js";
import { History } from "./timeline/history.js";
import { CallLog } from "./views/call-log.js";

export interface RunOptions {
  module: BufferSource;
  args: readonly string[];
  files?: Readonly<Record<string, string>>;
  isVirtual: boolean;
  console: Console;
  /** Ends the run, and silences it. */
  signal: AbortSignal;
}

const MAX_FRAMES_SHOWN = 8;

/** One program on a kernel of its own, so that nothing that it does can spoil the next. */
export class Run implements Foreground {
  readonly history = new History();
  readonly log = new CallLog();
  isLive = true;
  readonly #options: RunOptions;
  #kernel!: Kernel;
  #child!: Child;
  #stdin!: WritableStreamDefaultWriter<Uint8Array>;
  /** The kernel's clock at the last look, and the page's at that moment. */
  #seen = { kernelTime: 0, pageTime: performance.now() };

  static async start(options: RunOptions): Promise<Run> {
    const run = new Run(options);
    await run.#spawn();
    return run;
  }

  private constructor(options: RunOptions) {
    this.#options = options;
  }

  /** On the kernel's clock. */
  get now(): number {
    const sinceSeen = this.isLive && !this.#options.isVirtual ? performance.now() - this.#seen.pageTime : 0;
    return Math.max(this.history.time, this.#seen.kernelTime + sinceSeen);
  }

  /** Copies the output to the terminal until the program and all that share its output have ended. */
  async finish(): Promise<ExitStatus> {
    const { console, signal } = this.#options;
    try {
      const screen = new WritableStream<Uint8Array>({ write: (bytes) => console.write(bytes) });
      await this.#child.stdout.pipeTo(screen, { signal });
      return await this.#child.exited;
    } finally {
      this.isLive = false;
      this.#kernel.dispose();
    }
  }

  /** Undefined once the run is over. */
  async inspect(): Promise<Snapshot | undefined> {
    if (!this.isLive) return undefined;
    try {
      const snapshot = await this.#kernel.inspect();
      this.#seen = { kernelTime: snapshot.time, pageTime: performance.now() };
      return snapshot;
    } catch (error) {
      if ((error as WakefdError).code === "ERR_DISPOSED") return undefined;
      throw error;
    }
  }

  fetch(url: string): Promise<Response> {
    return this.#child.fetch(url, { signal: this.#options.signal });
  }

  // A terminal drops what is typed at a program that has closed its input.

  write(text: string): void {
    this.#stdin.write(new TextEncoder().encode(text)).catch(() => {});
  }

  endInput(): void {
    this.#stdin.close().catch(() => {});
  }

  /** To the whole process group, as from a terminal. */
  signal(signal: SignalName): void {
    this.#child.kill(signal, { group: true });
  }

  async #spawn(): Promise<void> {
    const { module, args, files, isVirtual, console, signal } = this.#options;
    const fileSystem = files && (await createFileSystem({ files }));
    const kernel = await createKernel({
      clock: isVirtual ? "virtual" : "real",
      trace: (event) => {
        this.history.record(event);
        this.log.record(event);
      },
      onCrash: (crash) => this.#report(crash),
    });
    this.#kernel = kernel;
    try {
      const env = { TERM: "xterm-256color" };
      this.#child = await kernel.spawn(module, { args, env, fileSystem, stderr: "stdout", terminal: console.size });
      signal.throwIfAborted();
    } catch (error) {
      kernel.dispose();
      throw error;
    }
    signal.addEventListener("abort", () => kernel.dispose());
    this.#stdin = this.#child.stdin.getWriter();
  }

  #report({ pid, signal, message, stack }: Crash): void {
    const lines = [`pid ${pid} crashed with ${signal}: ${message}`, ...stack.slice(0, MAX_FRAMES_SHOWN)];
    void this.#options.console.say("error", lines.join("\n    at "));
  }
}
