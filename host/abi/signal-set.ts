import { type SignalName, signalName } from "./signals.js";

/** The members of a 64-bit signal set, in order. */
export function signalsOf(set: bigint): SignalName[] {
  const names: SignalName[] = [];
  for (let rest = BigInt.asUintN(64, set), signal = 1; rest; rest >>= 1n, signal++) {
    if (rest & 1n) names.push(signalName(signal));
  }
  return names;
}
