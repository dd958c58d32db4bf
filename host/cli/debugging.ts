/** `--strace`, `--virtual-time`, `--seed`, and the report on a program that is blocked for good. */
import { WakefdError } from "../errors.js";
import type { KernelOptions } from "../runtime/api.js";
import type { SpawnedChild } from "../runtime/child.js";
import type { HostFile } from "../runtime/host-file.js";
import type { RunningKernel } from "../runtime/kernel.js";
import type { Machine } from "../runtime/machine.js";
import type { StraceWriter } from "../trace/strace.js";
import { FORWARDED } from "./forward-signals.js";
import { sandboxOf } from "./limits.js";
import type { RunOptions } from "./run-options.js";
import { feedInput } from "./stdio.js";

/** A blocked call is shown this late, so that output from before it does not land in the middle of its line. */
const SHOW_BLOCKED_MILLISECONDS = 100;
/** A snapshot takes time, so a program that is idle for less than this is not looked at. */
const REPORT_MILLISECONDS = 500;

export class Debugging {
  readonly #options: RunOptions;
  #strace: StraceWriter | undefined;
  #feedInStep: ((machine: Machine, file: HostFile) => () => void) | undefined;

  constructor(options: RunOptions) {
    this.#options = options;
    const { seed = "0" } = options;
    if (!/^\d+$/.test(seed) || Number(seed) >= 2 ** 32) {
      throw new WakefdError("EINVAL", `--seed needs a whole number from 0 to ${2 ** 32 - 1}, not "${seed}"`);
    }
  }

  async kernelOptions(): Promise<Pick<KernelOptions, "clock" | "seed" | "trace">> {
    const { seed, strace, "virtual-time": isVirtual } = this.#options;
    if (isVirtual || seed !== undefined) this.#feedInStep = (await import("./input-in-step.js")).feedInStep;
    return {
      clock: isVirtual ? "virtual" : undefined,
      seed: seed === undefined ? undefined : Number(seed),
      trace: strace ? await this.#startStrace() : undefined,
    };
  }

  /** Says who waits on what, each time that the program comes to a new standstill. */
  watch(kernel: RunningKernel, child: SpawnedChild): void {
    const { loop, virtualLoop } = kernel.machine;
    const outside = {
      hasNetwork: Boolean(this.#options.publish || this.#options["allow-connect"]),
      signals: FORWARDED,
    };
    let lastReport = "";
    const check = async (): Promise<void> => {
      const [{ describeStall }, { inspect }] = await Promise.all([
        import("../inspect/stall.js"),
        import("../inspect/inspect.js"),
      ]);
      const lines = loop.onIdle ? describeStall(inspect(kernel.machine), outside) : [];
      if (!lines.length) return;
      const verdict = virtualLoop ? "so the program is killed" : "and only a signal can change that";
      const report = [`wakefd: every task is blocked, ${verdict}:`, ...lines].join("\n  ");
      if (report === lastReport) return;
      lastReport = report;
      this.#strace?.endLine();
      console.error(report);
      // A search over seeds must get past the one that deadlocks.
      if (virtualLoop) child.destroy("every task was blocked");
    };
    const timer = setTimeout(check, virtualLoop ? 0 : REPORT_MILLISECONDS).unref();
    // A time limit is a deadline too, but one that wakes nobody.
    let timeLimit = (sandboxOf(this.#options)?.limits?.wallTime ?? Infinity) * 1e6;
    loop.onIdle = (deadline) => {
      if (deadline === Infinity || (timeLimit < Infinity && !virtualLoop)) {
        timer.refresh();
      } else if (deadline >= timeLimit) {
        // The last chance to look before the clock jumps there.
        timeLimit = Infinity;
        void kernel.machine.hold(check);
      }
    };
    void child.finished.then(() => {
      loop.onIdle = undefined;
      clearTimeout(timer);
    });
  }

  /** As `feedInput`, which it is unless time is virtual. */
  feedInput({ machine }: RunningKernel, file: HostFile): () => void {
    return this.#feedInStep?.(machine, file) ?? feedInput(file);
  }

  async #startStrace(): Promise<KernelOptions["trace"]> {
    const { StraceWriter } = await import("../trace/strace.js");
    // A reader that has had enough of the trace does not end the program.
    process.stderr.on("error", () => {});
    const strace = new StraceWriter((text) => process.stderr.write(text));
    const timer = setTimeout(() => strace.showBlocked(), SHOW_BLOCKED_MILLISECONDS).unref();
    this.#strace = strace;
    return (event) => {
      strace.add(event);
      if (event.type === "sleep") timer.refresh();
    };
  }
}
