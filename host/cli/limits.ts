import { WakefdError } from "../errors.js";
import type { KernelOptions } from "../runtime/api.js";
import { type Limits, resolveLimits } from "../runtime/limits.js";
import { type RunOptions, splitAssignment } from "./run-options.js";

interface Quantity {
  readonly example: string;
  /** By lower-case suffix. */
  readonly units: Readonly<Record<string, number>>;
}

const DURATION: Quantity = {
  example: "a duration such as 250ms, 1.5s or 2m",
  units: { "": 1000, ms: 1, s: 1000, m: 60_000, h: 3_600_000 },
};
const SIZE: Quantity = {
  example: "a number such as 100, 512K, 64M or 1G",
  units: { "": 1, k: 2 ** 10, m: 2 ** 20, g: 2 ** 30 },
};

function parseLimit(flag: string, name: string, text = ""): number {
  if (text === "unlimited") return Infinity;
  const { example, units } = name.endsWith("Time") ? DURATION : SIZE;
  const [, digits, unit] = /^(\d+\.?\d*|\.\d+)([a-z]{0,2})$/.exec(text.toLowerCase()) ?? [];
  const value = Number(digits) * units[unit];
  if (Number.isNaN(value)) throw new WakefdError("EINVAL", `${flag} needs ${example}, not "${text}"`);
  return value;
}

/** What `--timeout`, `--memory`, `--limit` and `--syscalls` ask for, if anything. */
export function sandboxOf(options: RunOptions): KernelOptions | undefined {
  const limits = limitsOf(options);
  const syscalls = options.syscalls?.flatMap((list) => list.split(",").filter(Boolean));
  if (!syscalls && Object.keys(limits).length === 0) return undefined;
  // There is no other guest to hold up, so a stall need only end when the program's time would.
  const { cpuTime = Infinity, wallTime = Infinity } = limits;
  return { limits: { stallTime: Math.min(cpuTime, wallTime), ...limits }, syscalls };
}

function limitsOf({ timeout, memory, limit = [] }: RunOptions): Partial<Limits> {
  const limits: Record<string, number> = {};
  for (const [name, text] of limit.map(splitAssignment)) {
    resolveLimits({ [name]: undefined });
    limits[name] = parseLimit(`--limit ${name}`, name, text);
  }
  if (timeout !== undefined) limits.wallTime = parseLimit("--timeout", "wallTime", timeout);
  if (memory !== undefined) limits.memory = parseLimit("--memory", "memory", memory);
  return limits;
}
