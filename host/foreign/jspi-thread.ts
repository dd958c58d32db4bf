/** JavaScript Promise Integration: the engine keeps the stack of a thread that waits, so the module needs no preparing. */
import { WakefdError } from "../errors.js";
import { brIf, call, loop } from "../wasm/assembler.js";
import { HEADER, Section } from "../wasm/module.js";
import { Op, Type } from "../wasm/opcodes.js";
import { flatten, name, sized } from "../wasm/writer.js";
import { type Export, PlainThread } from "./plain-thread.js";

interface Jspi {
  Suspending: new (wait: () => Promise<void>) => WebAssembly.ImportValue;
  promising(target: Export): (...args: unknown[]) => Promise<unknown>;
}

const jspi = WebAssembly as unknown as Jspi;

export const hasJspi = typeof jspi.promising === "function";

/**
 * A stack resumes in a microtask of its own, and anything may have run since its promise was resolved. So it takes the
 * processor only after that, and in Wasm, since no JavaScript frame may lie under a suspension:
 *
 *   (func $suspend (loop (call $wait) (br_if 0 (i32.eqz (call $enter)))))
 */
function createSuspend(wait: () => Promise<void>, enter: () => boolean): WebAssembly.ExportValue {
  const bytes = flatten([
    HEADER,
    [Section.type, sized([2, 0x60, 0, 0, 0x60, 0, 1, Type.i32])],
    [Section.import, sized([2, name("host"), name("wait"), 0, 0, name("host"), name("enter"), 0, 1])],
    [Section.function, sized([1, 0])],
    [Section.export, sized([1, name("suspend"), 0, 2])],
    [Section.code, sized([1, sized([0, loop(), call(0), call(1), Op.i32Eqz, brIf(0), Op.end, Op.end])])],
  ]);
  const host = { wait: new jspi.Suspending(wait), enter };
  return new WebAssembly.Instance(new WebAssembly.Module(bytes), { host }).exports.suspend;
}

/** An import that waits must be known before the module is linked, so that it can be prepared instead. */
export function refusePromises(imports: WebAssembly.Imports): WebAssembly.Imports {
  const guard =
    (label: string, target: Export): Export =>
    (...args) => {
      const result = target(...args);
      if (!(result instanceof Promise)) return result;
      throw new WakefdError("ERR_IMPORT", `${label} returned a promise: declare it as an async function`);
    };
  const guardAll = (module: string): [string, WebAssembly.ModuleImports] => {
    const entries = Object.entries(imports[module]).map(([key, value]) => [
      key,
      typeof value === "function" ? guard(`${module}.${key}`, value as Export) : value,
    ]);
    return [module, Object.fromEntries(entries)];
  };
  return Object.fromEntries(Object.keys(imports).map(guardAll));
}

export class JspiThread extends PlainThread {
  readonly suspend = createSuspend(
    () => this.#wait(),
    () => this.#enter(),
  );
  /** Calls run one at a time, since they share the module's data stack. */
  #lastCall: Promise<unknown> | undefined;
  #wake = (): void => {};

  invoke(name: string, target: Export, args: unknown[]): Promise<unknown> {
    if (!this.#lastCall) void this.started.child.exited.then(() => this.#wake());
    const result = Promise.resolve(this.#lastCall).then(() => this.#run(name, target, args));
    this.#lastCall = result.catch(() => {});
    return result;
  }

  protected override namedUnasked(): void {
    super.namedUnasked();
    // Or it would wait out the turn of a guest that spins.
    this.machine.kernel.want_turn();
    this.#wake();
  }

  async #run(name: string, target: Export, args: unknown[]): Promise<unknown> {
    const session = this.started;
    session.begin();
    try {
      this.machine.kernel.rouse_thread(session.strand.thread);
      // By way of the event loop, so that a long run of calls cannot starve it.
      do await this.#wait();
      while (!this.#enter());
      return await jspi.promising(target)(...args);
    } catch (error) {
      throw this.failed(name, error);
    } finally {
      this.leave(name);
    }
  }

  #wait(): Promise<void> {
    this.machine.loop.kick();
    return new Promise((resolve) => {
      this.#wake = resolve;
      if (this.started.hasEnded) resolve();
    });
  }

  #enter(): boolean {
    const session = this.started;
    if (session.hasEnded) throw session.exitError();
    this.machine.kernel.rouse_thread(session.strand.thread);
    this.isAsking = true;
    const isNamed = session.tryRunUntil(() => !this.isAsking);
    this.isAsking = false;
    return isNamed;
  }
}
