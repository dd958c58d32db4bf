import { type SignalName, WakefdError } from "wakefd";
import { Compiler } from "./compiler/compiler.js";
import type { Console } from "./console.js";
import type { Editor } from "./editor.js";
import type { Monitor } from "./monitor.js";
import type { Program } from "./program.js";
import { Run } from "./run.js";
import { showDownload, showStatus } from "./status.js";

/** Takes a program from its source to its exit, and says how that went. Each start ends the one before. */
export class Runner {
  readonly #editor: Editor;
  readonly #console: Console;
  readonly #monitor: Monitor;
  readonly #compiler = new Compiler();
  #attempt = new AbortController();
  #run: Run | undefined;

  constructor(editor: Editor, console: Console, monitor: Monitor) {
    this.#editor = editor;
    this.#console = console;
    this.#monitor = monitor;
  }

  async start(program: Program, words: readonly string[], isVirtual: boolean): Promise<void> {
    const console = this.#console;
    const args = [program.fileName.replace(/\.\w+$/, ""), ...words];
    const signal = this.#abandon();
    console.clear();
    this.#monitor.follow(undefined);
    try {
      const module = await this.#moduleOf(program, signal);
      signal.throwIfAborted();
      void console.say("note", `$ ./${args.join(" ")}`);
      const run = await Run.start({ module, args, files: program.files, isVirtual, console, signal });
      this.#attach(run);
      this.#monitor.follow(run);
      showStatus("running", isVirtual ? "Running in virtual time" : "Running");
      const status = await run.finish();
      signal.throwIfAborted();
      const ending = status.signal ? `Killed by ${status.signal}` : `Exited with ${status.code}`;
      this.#attach(undefined);
      void console.say("note", `[${ending}]`);
      showStatus(status.reason ? "failed" : "ended", ending);
    } catch (error) {
      if (!signal.aborted) this.#fail(program, error as Error);
    }
  }

  stop(): void {
    this.#abandon();
    void this.#console.say("note", "[Stopped]");
    showStatus("ended", "Stopped");
  }

  signal(signal: SignalName): void {
    this.#run?.signal(signal);
  }

  /** Shows the exchange in the terminal, the body as it arrives. */
  async request(url: string): Promise<void> {
    const run = this.#run;
    const console = this.#console;
    if (!run) return;
    void console.say("note", `> GET ${url}`);
    try {
      const { status, statusText, headers, body } = await run.fetch(url);
      const head = [`${status} ${statusText}`, ...[...headers].map(([name, value]) => `${name}: ${value}`)];
      void console.say("note", head.map((line) => `< ${line}`).join("\n"));
      await body?.pipeTo(new WritableStream({ write: (bytes) => console.write(bytes) }));
    } catch (error) {
      if (run === this.#run) void console.say("error", (error as Error).message);
    }
  }

  /** Ends what is under way. Returns the signal that will end what comes next. */
  #abandon(): AbortSignal {
    this.#attempt.abort();
    this.#attempt = new AbortController();
    this.#attach(undefined);
    return this.#attempt.signal;
  }

  #attach(run: Run | undefined): void {
    this.#run = run;
    this.#console.attach(run);
  }

  async #moduleOf({ module, fileName }: Program, signal: AbortSignal): Promise<BufferSource> {
    this.#editor.mark("");
    if (module && !this.#editor.isEdited) {
      showStatus("busy", "Loading");
      return module();
    }
    showStatus("busy", "Compiling");
    const { wasm, warnings } = await this.#compiler.compile(
      { fileName, source: this.#editor.text },
      (loaded, total) => {
        if (!signal.aborted) showDownload(loaded, total);
      },
    );
    signal.throwIfAborted();
    this.#editor.mark(warnings);
    if (warnings) void this.#console.say("warning", warnings);
    return wasm as Uint8Array<ArrayBuffer>;
  }

  #fail({ fileName }: Program, error: Error): void {
    const isCompileError = error instanceof WakefdError && error.code === "ERR_COMPILE";
    this.#abandon();
    showStatus("failed", isCompileError ? "Did not compile" : "Could not run");
    if (!isCompileError) return void this.#console.say("error", `${fileName}: ${error.message}`);
    this.#editor.mark(error.message);
    // The first error is the one to read.
    void this.#console.say("error", error.message).then(() => this.#console.scrollToTop());
  }
}
