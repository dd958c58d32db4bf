import { WakefdError } from "../errors.js";

/** What one spawned program may use, together with its descendants. */
export interface Limits {
  /** Bytes of linear memory, for each process. */
  memory: number;
  /** Bytes of the memories, tables and parked call stacks of all its processes. Only if it is `untrusted`. */
  totalMemory: number;
  /** Bytes of kernel objects. */
  kernelMemory: number;
  /** Bytes of the buffers of pipes and sockets. */
  bufferedBytes: number;
  processes: number;
  threads: number;
  /** For each process: the highest RLIMIT_NOFILE. */
  descriptors: number;
  /** Entries of epoll sets. */
  watches: number;
  /** POSIX timers. */
  timers: number;
  queuedSignals: number;
  /** Bytes in its own file system. One that is given to it has its own `maxBytes`. */
  fileBytes: number;
  /** Milliseconds on the processor, after which all its processes are killed. */
  cpuTime: number;
  /** Milliseconds from its start, after which all its processes are killed. */
  wallTime: number;
  /** Milliseconds that it may run where it cannot be preempted, after which it is killed. Only if it is `untrusted`. */
  stallTime: number;
}

const MIB = 2 ** 20;

const DEFAULT_LIMITS: Limits = {
  memory: 2048 * MIB,
  totalMemory: 4096 * MIB,
  kernelMemory: 256 * MIB,
  bufferedBytes: 256 * MIB,
  processes: 1024,
  threads: 16384,
  descriptors: 2 ** 20,
  watches: 2 ** 20,
  timers: 65536,
  queuedSignals: 65536,
  fileBytes: 256 * MIB,
  cpuTime: Infinity,
  wallTime: Infinity,
  stallTime: 250,
};

/** In the order of `Resource` in assembly/task/realm.ts. */
export const REALM_LIMITS = ["processes", "threads", "descriptors", "watches", "timers", "queuedSignals"] as const;

/** In the order of `Excess` in assembly/task/realm.ts. */
export const FATAL_LIMITS = [undefined, "cpuTime", "wallTime", "stallTime", "totalMemory"] as const;

export function describeExcess(excess: number, limits: Limits): string | undefined {
  const name = FATAL_LIMITS[excess];
  return name && `the ${name} limit of ${limits[name]} ${name === "totalMemory" ? "bytes" : "ms"} was reached`;
}

/** The defaults, overridden by each layer in turn. */
export function resolveLimits(...layers: (Partial<Limits> | undefined)[]): Limits {
  const limits = { ...DEFAULT_LIMITS };
  for (const [name, value] of layers.flatMap((layer) => Object.entries(layer ?? {}))) {
    if (!Object.hasOwn(limits, name))
      throw new WakefdError("EINVAL", `there is no limit named ${name}; there are ${Object.keys(limits).join(", ")}`);
    if (value === undefined) continue;
    if (typeof value !== "number" || !(value >= 0)) {
      throw new WakefdError("EINVAL", `the limit ${name} must be a number that is not negative, not ${value}`);
    }
    limits[name as keyof Limits] = value;
  }
  return limits;
}
