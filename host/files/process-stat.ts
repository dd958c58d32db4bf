/** The text of /proc/PID/stat, from the numbers of assembly/fs/process-info.ts. */
import type { FileExports } from "./request.js";

const INFO_FIELDS = 11;
const NAME_BYTES = 16;
const LINUX_FIELDS = 52;
const SIGCHLD = 17;

/** In the order of `Life` in assembly/task/process.ts. */
const STATES = ["R", "T", "R", "Z"];

function nameAt({ buffer }: WebAssembly.Memory, address: number): string {
  const bytes = new Uint8Array(buffer, address, NAME_BYTES);
  return new TextDecoder().decode(bytes.subarray(0, bytes.indexOf(0)));
}

/** Undefined if the caller sees no such process. */
export function processStat(kernel: FileExports, pid: number): string | undefined {
  const address = kernel.describe_process(pid);
  if (!address) return undefined;
  const info = new Uint32Array(kernel.memory.buffer, address, INFO_FIELDS);
  const [life, parent, group, session, ticks, childrenTicks, threads, ...ofThread] = info;
  // A zombie has no thread left, though Linux still counts one.
  const [isAsleep = 0, policy = 0, priority = 0, name] = threads ? ofThread : [];
  /** By the numbers that proc(5) gives them. The rest are 0. */
  const fields: Record<number, number | string> = {
    1: pid,
    2: `(${name ? nameAt(kernel.memory, name) : ""})`,
    3: life === 0 && isAsleep ? "S" : STATES[life],
    4: parent,
    5: group,
    6: session,
    8: -1, // No terminal, so no foreground group.
    14: ticks,
    16: childrenTicks,
    18: priority ? -1 - priority : 20,
    20: threads || 1,
    38: SIGCHLD,
    40: priority,
    41: policy,
  };
  return `${Array.from({ length: LINUX_FIELDS }, (_, index) => fields[index + 1] ?? 0).join(" ")}\n`;
}
