import { WakefdError } from "../errors.js";
import type { HostProcess } from "../runtime/host-process.js";

const TURN_MILLISECONDS = 2;

/**
 * Runs one job's loads in single file, and gives the event loop a turn between them. They happen in microtasks, out of
 * the scheduler's sight, and thousands of threads can ask for one at once.
 */
export class Pacer {
  readonly #host: HostProcess;
  #last: Promise<unknown> = Promise.resolve();
  /** Undefined before the first load, which the host asked for. */
  #turnEnd: number | undefined;

  constructor(host: HostProcess) {
    this.#host = host;
  }

  run<T>(load: () => T | Promise<T>): Promise<T> {
    const result = this.#last.then(async () => {
      if (this.#host.isClosed) throw new WakefdError("ERR_DISPOSED", "the kernel has been disposed of");
      if (performance.now() > (this.#turnEnd ?? Infinity)) {
        await new Promise((resolve) => setTimeout(resolve));
        this.#turnEnd = undefined;
      }
      this.#turnEnd ??= performance.now() + TURN_MILLISECONDS;
      return load();
    });
    this.#last = result.catch(() => {});
    return result;
  }
}
