import { zero } from "./heap";

export const STAGING_BYTES: u32 = 4096;

/** Where a struct or a path rests on its way to or from a guest. Its next user overwrites it. */
export const STAGING = memory.data(STAGING_BYTES, 16);

/** The staging area as a zeroed struct of `bytes`. */
export function stage<T>(bytes: usize = offsetof<T>()): T {
  zero(STAGING, bytes);
  return changetype<T>(STAGING);
}
