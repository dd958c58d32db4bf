/** `WAKEFD_FUZZ=100` makes the seeded tests try a hundred times as much, and `WAKEFD_FUZZ_SEED` picks other cases. */
export const EFFORT = Number(process.env.WAKEFD_FUZZ ?? 1);
export const SEED = Number(process.env.WAKEFD_FUZZ_SEED ?? 1);
export const TIMEOUT = 120_000 * EFFORT;
