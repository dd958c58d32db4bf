import type { Writer } from "./data.js";
import type { Entry } from "./entry.js";
import type { Quota } from "./mount.js";

/** What the file system knows of the process that makes a call. */
export interface Caller extends Writer {
  readonly pid: number;
  readonly umask: number;
  /** Pays for the listings and the texts of /proc that open files keep. */
  readonly snapshotQuota: Quota;
  random(into: Uint8Array): void;
  /** The numbers that are open. */
  descriptors(): number[];
  descriptor(fd: number): DescriptorSummary | undefined;
  /** The text of /proc/PID/stat, if it can see that process. */
  processStat(pid: number): string | undefined;
}

export interface DescriptorSummary {
  /** The file that it has open, or what /proc/self/fd calls it. */
  readonly target: Entry | string;
  /** The text of /proc/self/fdinfo/N. */
  info(): string;
}
