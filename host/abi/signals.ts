import { WakefdError } from "../errors.js";

/** Signals 1 to 31, without their prefix. */
// biome-ignore format: a table
const STANDARD = [
  "HUP", "INT", "QUIT", "ILL", "TRAP", "ABRT", "BUS", "FPE", "KILL", "USR1", "SEGV", "USR2", "PIPE", "ALRM", "TERM",
  "STKFLT", "CHLD", "CONT", "STOP", "TSTP", "TTIN", "TTOU", "URG", "XCPU", "XFSZ", "VTALRM", "PROF", "WINCH", "IO",
  "PWR", "SYS",
] as const;
/** As the C library has it: it keeps 32 and 33 for itself. */
const SIGRTMIN = 34;
const SIGRTMAX = 64;

export type SignalName = `SIG${(typeof STANDARD)[number] | "RTMIN" | `RTMIN+${number}` | number}`;

export function signalName(signal: number): SignalName {
  if (signal < SIGRTMIN) return `SIG${STANDARD[signal - 1] ?? signal}`;
  return signal === SIGRTMIN ? "SIGRTMIN" : `SIGRTMIN+${signal - SIGRTMIN}`;
}

export function signalNumber(signal: SignalName | number): number {
  for (let number = 1; number <= SIGRTMAX; number++) {
    if (number === signal || signalName(number) === signal) return number;
  }
  throw new WakefdError("EINVAL", `${signal} is not a signal`);
}
