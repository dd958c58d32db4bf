import { WakefdError } from "../errors.js";
import type { LinkedImports } from "../runtime/link.js";
import type { Machine } from "../runtime/machine.js";
import type { Strand } from "../runtime/strand.js";
import type { Caller, HostFunction, HostImports } from "./api.js";
import { StrandMemory } from "./guest-memory.js";

/** What `host_wait` returns when the promise has settled. While the stack unwinds, it returns 0. */
const SETTLED = 1;
/** Nobody reads what an import returns to a stack that is unwinding, but it must convert to any type, `i64` too. */
const ANY_VALUE = false;

const callers = new WeakMap<Strand, Caller>();
/** For each strand that is parked in an import: how that import ends. */
const waits = new WeakMap<Strand, { finish(): unknown }>();

/** The user's imports as a guest gets them. Only own properties count, so no guest reaches `Object.prototype`. */
export function wrapImports(machine: Machine, imports: HostImports): LinkedImports {
  const wrapModule = (module: string): Map<string, WebAssembly.ImportValue> =>
    new Map(
      Object.entries(imports[module]).map(([name, value]) => [
        name,
        typeof value === "function" ? wrap(machine, `${module}.${name}`, value) : (value as WebAssembly.ImportValue),
      ]),
    );
  return new Map(Object.keys(imports).map((module) => [module, wrapModule(module)]));
}

function wrap(machine: Machine, name: string, hostFunction: HostFunction): (...args: unknown[]) => unknown {
  const { kernel, tasks } = machine;
  const fail = (cause: unknown): never => {
    throw new WakefdError("ERR_IMPORT", `${name} failed: ${cause instanceof Error ? cause.message : cause}`, { cause });
  };

  return (...args) => {
    const strand = tasks.running;
    let wait = waits.get(strand);
    if (!wait) {
      // The function may call the kernel, which must not run out of stack half-way.
      kernel.reserve_host_stack();
      let result: unknown;
      try {
        result = hostFunction.apply(callerOf(strand), args);
      } catch (error) {
        fail(error);
      }
      // Time in the host burns no fuel, so the next safepoint must look at the clock.
      (strand.image.exports["wakefd.set_fuel"] as (fuel: number) => void)(0);
      if (typeof (result as PromiseLike<unknown> | undefined)?.then !== "function") return result;
      wait = startWait(machine, strand, Promise.resolve(result).catch(fail));
    }
    if (kernel.host_wait() !== SETTLED) return ANY_VALUE;
    waits.delete(strand);
    return wait.finish();
  };
}

function startWait(machine: Machine, strand: Strand, promise: Promise<unknown>): { finish(): unknown } {
  const wait = { finish: (): unknown => undefined };
  const settle = (finish: () => unknown): void => {
    wait.finish = finish;
    if (!strand.hasEnded) machine.host.call((kernel) => kernel.complete(strand.thread, SETTLED));
  };
  promise.then(
    (value) => settle(() => value),
    (error) =>
      settle(() => {
        throw error;
      }),
  );
  waits.set(strand, wait);
  return wait;
}

function callerOf(strand: Strand): Caller {
  let caller = callers.get(strand);
  if (!caller) {
    caller = { pid: strand.pid, memory: new StrandMemory(strand) };
    callers.set(strand, caller);
  }
  return caller;
}
