import type { SpawnedChild } from "../runtime/child.js";

/** Without a listener, SIGUSR1 would make Node open its debugging port. */
export const FORWARDED = ["SIGINT", "SIGTERM", "SIGQUIT", "SIGHUP", "SIGUSR1", "SIGUSR2"] as const;
const PRESSES_TO_KILL = 3;
const WITHIN_MILLISECONDS = 2000;

/** Passes this process's signals on to the guest. Returns a function that stops. */
export function forwardSignals(child: SpawnedChild, isPreemptible: boolean): () => void {
  // A guest with no safepoints may never let a listener run, so the signals that would end us are left to do so.
  const signals = isPreemptible ? FORWARDED : (["SIGUSR1"] as const);
  let presses: number[] = [];
  const forward = (signal: (typeof FORWARDED)[number]): void => {
    // A terminal sends its signals to the whole foreground group. So do we when the first process is gone.
    const group = signal === "SIGINT" || signal === "SIGQUIT" || signal === "SIGHUP";
    if (!child.kill(signal, { group })) child.kill(signal, { group: true });
    if (signal !== "SIGINT") return;
    const now = performance.now();
    presses = [...presses.filter((time) => now - time < WITHIN_MILLISECONDS), now];
    if (presses.length === PRESSES_TO_KILL - 1) console.error("\nwakefd: press Ctrl-C once more to kill the program");
    if (presses.length >= PRESSES_TO_KILL) child.destroy("killed by repeated Ctrl-C");
  };
  for (const signal of signals) process.on(signal, forward);
  return () => {
    for (const signal of signals) process.off(signal, forward);
  };
}
