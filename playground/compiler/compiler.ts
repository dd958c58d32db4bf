import { WakefdError } from "wakefd";
import type { Compiled } from "wakefd/compiler";
import type { CompileReply, CompileRequest } from "./messages.js";

type OnProgress = (loadedBytes: number, totalBytes: number) => void;

/** The page's side of the compiler's Worker. */
export class Compiler {
  #worker: Worker | undefined;
  #latest: (CompileRequest & { compiled: Compiled }) | undefined;
  /** One compile at a time, so that the compiler is downloaded once. */
  #queue: Promise<unknown> = Promise.resolve();
  /** That of the newest request, even while an older one is the one that downloads. */
  #onProgress: OnProgress | undefined;

  compile(request: CompileRequest, onProgress: OnProgress): Promise<Compiled> {
    this.#onProgress = onProgress;
    const compiled = this.#queue.then(async () => {
      if (this.#latest?.source !== request.source || this.#latest.fileName !== request.fileName) {
        this.#latest = { ...request, compiled: await this.#ask(request) };
      }
      return this.#latest.compiled;
    });
    this.#queue = compiled.catch(() => {});
    return compiled;
  }

  #ask(request: CompileRequest): Promise<Compiled> {
    this.#worker ??= new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
    const worker = this.#worker;
    const { port1, port2 } = new MessageChannel();
    worker.postMessage(request, [port2]);
    return new Promise<Compiled>((resolve, reject) => {
      // A failed download stays failed in its Worker, so the next try gets a new one.
      const giveUp = (reason: string): void => {
        worker.terminate();
        this.#worker = undefined;
        reject(new Error(`the compiler could not run: ${reason}`));
      };
      worker.onerror = ({ message }) => giveUp(message ?? "it did not load");
      port1.onmessage = ({ data }: MessageEvent<CompileReply>) => {
        if (data.type === "progress") this.#onProgress?.(data.loadedBytes, data.totalBytes);
        else if (data.type === "compiled") resolve(data.compiled);
        else if (data.code === "ERR_COMPILE") reject(new WakefdError(data.code, data.message));
        else giveUp(data.message);
      };
    }).finally(() => port1.close());
  }
}
