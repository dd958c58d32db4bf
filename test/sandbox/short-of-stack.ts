import type { Machine } from "../../host/runtime/machine.js";
import type { Random } from "../differential/random.js";
import { PARKED, type Turn } from "./puppet.js";

/**
 * Makes each call first with no native stack left, and then with more and more until it fits. V8 lets no guest catch
 * an overflow, but a puppet can, so one run meets many.
 */
export function shortOfStack({ strand, call }: Turn, random: Random): Turn {
  return {
    strand,
    call(...args) {
      let framesToSkip = 0;
      let result: ReturnType<Turn["call"]> | undefined;
      let failure: unknown;
      const skips = Array.from({ length: 64 }, (_, attempt) => random.below(8 + attempt * attempt));
      const descend = (): void => {
        try {
          descend();
        } catch {
          // This is the bottom.
        }
        if (result !== undefined || framesToSkip-- > 0) return;
        framesToSkip = skips.shift() ?? 0;
        try {
          result = call(...args);
        } catch (error) {
          if (error instanceof RangeError) return;
          failure = error;
          result = PARKED;
        }
      };
      descend();
      if (failure) throw failure;
      return result as number;
    },
  };
}

/** As when the engine has to compile the host's function first, which takes it some 40 KB. */
export function makeCopiesNeedStack({ slots, kernel }: Machine): void {
  const viewAt = slots.viewAt.bind(slots);
  slots.viewAt = (slot) => {
    kernel.reserve_host_stack();
    return viewAt(slot);
  };
}
