/** How to try an example, in the steps that user.c takes. The example is `./example` in an empty folder. */
import { constants } from "node:os";

export interface Session {
  steps: string;
  /** What all output must match, on both kernels. Without it, the two must print the same and end with `[exit 0]`. */
  matches?: RegExp;
  /** Why it must not, or cannot, run on the machine's own kernel. */
  wakefdOnly?: string;
  /** Other examples to put in the folder, by the name that they get there. */
  beside?: Record<string, string>;
}

const step = (...words: (string | number)[]): string => `${words.join("\t")}\n`;

export const startProgram = (path: string, ...args: string[]) => step("start", path, ...args);
export const start = (...args: string[]) => startProgram("./example", ...args);
/** Waits for the job, and prints `[exit N]` or `[signal N]` after its output. */
export const finish = step("finish");
export const run = (...args: string[]) => start(...args) + finish;
export const awaitLine = (text: string) => step("await", text);
/** Waits for a line in which `text` is followed by the pid for `signalChild`. */
export const awaitChild = (text: string) => step("await_child", text);
export const signal = (name: NodeJS.Signals) => step("signal_job", constants.signals[name]);
export const signalChild = (name: NodeJS.Signals) => step("signal_child", constants.signals[name]);
export const type = (line: string) => step("type", line);
export const sleep = (milliseconds: number) => step("sleep_ms", milliseconds);
/** For a program that does not say when it is ready. */
export const settle = sleep(1000);
export const writeFile = (path: string, line: string) => step("write_file", path, line);
export const writeFifo = (path: string, line: string) => step("write_fifo", path, line);
export const makeFifo = (path: string) => step("make_fifo", path);
export const makeFolder = (path: string) => step("make_folder", path);
export const makeLink = (target: string, path: string) => step("make_link", target, path);
export const connectTo = (path: string) => step("connect_to", path);
export const setVariable = (name: string, value: string) => step("export", name, value);

/** Matches output that is these lines and no more. A string stands for itself. */
export function lines(...patterns: (RegExp | string)[]): RegExp {
  const literal = (text: string) => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  return new RegExp(
    `^${patterns.map((line) => `${typeof line === "string" ? literal(line) : line.source}\n`).join("")}$`,
  );
}
