/** Calls into a prepared module. It is a reactor like any other, with threads, fork and signal handlers. */
import type { CallQueue } from "../embed/reactor.js";
import { WakefdError } from "../errors.js";
import type { Session } from "./session.js";

/** How the exports of one guest are called. */
export type Invoke = (name: string, args: unknown[]) => unknown;

export const MAIN = "_start";
const START_FUNCTION = "wakefd.start";
const MOST_FUEL = 2 ** 31 - 1;

/** The start function waits for the first call, since it too may need the runtime. */
function enqueuer(session: Session, queue: CallQueue): CallQueue["push"] {
  let hasStarted = !queue.has(START_FUNCTION);
  const ignore = (): void => {};
  return (call) => {
    if (!hasStarted) queue.push({ name: START_FUNCTION, args: [], resolve: ignore, reject: ignore });
    hasStarted = true;
    const resolve = (result: unknown): void => {
      if (call.name === MAIN) session.machine.kernel.terminate(0);
      call.resolve(result);
    };
    queue.push({ ...call, resolve });
  };
}

export function callPreparedAsync(session: Session, queue: CallQueue): Invoke {
  const push = enqueuer(session, queue);
  void session.child.exited.then(() => queue.fail(session.exitError()));
  return (name, args) =>
    new Promise((resolve, reject) => {
      session.begin();
      push({ name, args, resolve, reject });
    }).finally(() => session.flush());
}

export function callPrepared(session: Session, queue: CallQueue): Invoke {
  const push = enqueuer(session, queue);
  return (name, args) => {
    if (session.isInside) return callBack(session, name, args);
    session.requireProcessor();
    session.begin();
    let outcome: (() => unknown) | undefined;
    const resolve = (result: unknown): void => {
      outcome = () => result;
    };
    const reject = (error: unknown): void => {
      outcome = () => {
        throw error;
      };
    };
    push({ name, args, resolve, reject });
    try {
      session.runUntil(() => outcome !== undefined && name !== MAIN);
    } finally {
      session.end();
    }
    if (outcome) return outcome();
    return name === MAIN && session.hasSucceededAlone ? undefined : session.exit();
  };
}

/** A call from one of the guest's own imports, such as to its allocator. The stack under it cannot be put away. */
function callBack({ machine }: Session, name: string, args: unknown[]): unknown {
  const { image } = machine.tasks.running;
  (image.exports["wakefd.set_fuel"] as (fuel: number) => void)(MOST_FUEL);
  const result = (image.exports[name] as (...args: unknown[]) => unknown)(...args);
  if (image.unwound()) throw new WakefdError("EDEADLK", `${name} was called from an import, and so may not wait`);
  return result;
}
