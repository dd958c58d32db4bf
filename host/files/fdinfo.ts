/** The text of /proc/self/fdinfo, from the numbers of assembly/fs/descriptor-info.ts. */
import { FILE_KINDS } from "../abi/file-kinds.js";
import type { DescriptorSummary } from "./caller.js";
import type { Entry } from "./entry.js";
import type { FileExports } from "./request.js";

const FIELD_COUNT = 9;
const SECOND = 1_000_000_000n;

const hex = (value: bigint | number, width = 0, padding = " ") => value.toString(16).padStart(width, padding);
const pair = (time: bigint) => `(${time / SECOND}, ${time % SECOND})`;

type EntryOf = (handle: number) => Entry;

function read(kernel: FileExports, address: number, entryOf: EntryOf) {
  const [code, ...details] = new BigUint64Array(kernel.memory.buffer, address, FIELD_COUNT);
  const [flags, offset, identity] = details.splice(-3);
  const kind = FILE_KINDS[Number(code)];
  const entry = kind === "file" ? entryOf(Number(identity)) : undefined;
  return {
    kind,
    flags,
    offset,
    details,
    entry,
    inode: entry?.inode.number ?? identity,
    device: entry?.mount.device ?? 0,
  };
}

type Info = ReturnType<typeof read>;

function nameOf({ kind, inode }: Info): string {
  if (kind === "pipe" || kind === "socket") return `${kind}:[${inode}]`;
  return `anon_inode:[${kind === "epoll" ? "eventpoll" : kind}]`;
}

function* watchLines(kernel: FileExports, first: bigint, entryOf: EntryOf): Generator<string> {
  for (let address = first; address; ) {
    const { details, offset, inode, device } = read(kernel, kernel.describe_watch(Number(address)), entryOf);
    const [next, fd, events, data] = details;
    const watch = `tfd: ${String(fd).padStart(8)} events: ${hex(events, 8)} data: ${hex(data, 16)}`;
    yield `${watch}  pos:${offset} ino:${hex(inode)} sdev:${hex(device)}`;
    address = next;
  }
}

function detailLines(kernel: FileExports, { kind, details }: Info, entryOf: EntryOf): Iterable<string> {
  const [first, second, third, fourth, fifth] = details;
  switch (kind) {
    case "eventfd":
      return [`eventfd-count: ${hex(first, 16)}`, `eventfd-id: ${third}`, `eventfd-semaphore: ${second}`];
    case "epoll":
      return watchLines(kernel, first, entryOf);
    case "timerfd": {
      const setting = [
        `settime flags: 0${third.toString(8)}`,
        `it_value: ${pair(fourth)}`,
        `it_interval: ${pair(fifth)}`,
      ];
      return [`clockid: ${second}`, `ticks: ${first}`, ...setting];
    }
    case "signalfd":
      return [`sigmask:\t${hex(first, 16, "0")}`];
    default:
      return [];
  }
}

export function summarize(kernel: FileExports, fd: number, entryOf: EntryOf): DescriptorSummary | undefined {
  const address = kernel.describe_descriptor(fd);
  if (!address) return undefined;
  const info = read(kernel, address, entryOf);
  const { offset, flags, device, inode } = info;
  const common = [`pos:\t${offset}`, `flags:\t0${flags.toString(8)}`, `mnt_id:\t${device}`, `ino:\t${inode}`];
  return {
    target: info.entry ?? nameOf(info),
    info: () => [...common, ...detailLines(kernel, info, entryOf), ""].join("\n"),
  };
}
