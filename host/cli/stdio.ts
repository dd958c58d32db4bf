/** Joins a guest's standard streams to this process's own. */
import { fstatSync, type Stats, statSync, writeSync } from "node:fs";
import type { SpawnOptions } from "../runtime/api.js";
import type { HostFile } from "../runtime/host-file.js";

const SMALLEST_PIPE_BYTES = 4096;

function statOf(fd: number): Stats | undefined {
  try {
    return fstatSync(fd);
  } catch {
    return undefined;
  }
}

/** The guest's streams are terminals where ours are, and are one open file where ours are one file. */
export async function describeStdio(): Promise<Pick<SpawnOptions, "stderr" | "terminal">> {
  const stats = [0, 1, 2].map(statOf);
  const [, out, error] = stats;
  const stderr = out && error && out.ino !== 0 && out.dev === error.dev && out.ino === error.ino ? "stdout" : "pipe";
  // Asking Node takes milliseconds, so it is asked only about devices that could be terminals.
  const nullDevice = process.platform === "win32" ? undefined : statSync("/dev/null", { throwIfNoEntry: false })?.rdev;
  if (!stats.some((stat) => stat?.isCharacterDevice() && stat.rdev !== nullDevice)) return { stderr };
  const { isatty } = await import("node:tty");
  const descriptors = [0, 1, 2].filter((fd) => isatty(fd));
  const { rows = 24, columns = 80 } = descriptors.includes(1) ? process.stdout : {};
  return { stderr, terminal: { rows, columns, descriptors } };
}

/** Feeds the guest no faster than it reads. Returns a function that stops. */
export function feedInput(file: HostFile): () => void {
  let isFeeding = false;
  const feed = async (): Promise<void> => {
    isFeeding = true;
    try {
      for await (const chunk of process.stdin) await file.write(chunk);
    } catch {
      // The guest has closed its end, or ours cannot be read. Either way its input ends here.
    }
    file.close();
  };
  // A guest that ends at once never takes input that was not meant for it.
  const start = setImmediate(() => setImmediate(() => file.isOpen && void feed()));
  return () => {
    clearImmediate(start);
    if (isFeeding) process.stdin.destroy();
  };
}

async function writeAll(fd: 1 | 2, bytes: Uint8Array): Promise<void> {
  const stream = fd === 1 ? process.stdout : process.stderr;
  if (stream.listenerCount("error") === 0) stream.on("error", () => {});
  await new Promise<void>((resolve, reject) => stream.write(bytes, (error) => (error ? reject(error) : resolve())));
}

/** Returns how much it could write without waiting. */
function writeAtOnce(fd: 1 | 2, bytes: Uint8Array): number {
  let done = 0;
  try {
    while (done < bytes.length) done += writeSync(fd, bytes, done);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;
  }
  return done;
}

/** Copies output until its end. If our own stream breaks, the guest's does too, and it gets SIGPIPE. */
export async function drainOutput(file: HostFile, fd: 1 | 2): Promise<void> {
  // Node's streams take milliseconds to load. A file never makes a writer wait, nor does a pipe at first.
  const stat = statOf(fd);
  let room = stat?.isFile() ? Infinity : stat?.isFIFO() || stat?.isSocket() ? SMALLEST_PIPE_BYTES : 0;
  try {
    for (let bytes = await file.read(); bytes.length; bytes = await file.read()) {
      room -= bytes.length;
      const rest = room < 0 ? bytes : bytes.subarray(writeAtOnce(fd, bytes));
      if (rest.length) await writeAll(fd, rest);
    }
  } catch {
    file.close();
  }
}
