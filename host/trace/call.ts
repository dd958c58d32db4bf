import type { ArgumentType } from "../abi/call.js";
import type { MemoryView } from "../runtime/memory-view.js";
import { describeError } from "./errors.js";
import type { TracedCall } from "./events.js";
import { EXCEPTIONS, type Format, formatOf, showResult } from "./formats.js";
import { GuestMemory, pointer } from "./guest-memory.js";

/** What the tracer knows of one import. */
export interface Signature {
  readonly name: string;
  readonly isWasi: boolean;
  readonly parameters: readonly (readonly [name: string, format: Format])[];
}

export function signatureOf(
  name: string,
  args: Readonly<Record<string, ArgumentType | Format>>,
  isWasi: boolean,
): Signature {
  const parameters = Object.entries(args).map(
    ([parameter, type]) =>
      [parameter, typeof type === "string" ? (EXCEPTIONS[`${name}.${parameter}`] ?? formatOf(type)) : type] as const,
  );
  return { name, isWasi, parameters };
}

/** A call from its first attempt to its result. Its inputs are read at the start, before anything can change them. */
export class PendingCall {
  readonly signature: Signature;
  readonly pid: number;
  readonly tid: number;
  readonly #view: MemoryView;
  readonly #raw: readonly (number | bigint)[];
  readonly #values: readonly number[];
  readonly #start: number;
  /** Undefined for an output. */
  readonly #inputs: readonly (string | undefined)[];

  constructor(
    signature: Signature,
    raw: readonly (number | bigint)[],
    view: MemoryView,
    at: { time: number; pid: number; tid: number },
  ) {
    this.signature = signature;
    this.pid = at.pid;
    this.tid = at.tid;
    this.#view = view;
    // A module may have declared the import with fewer parameters.
    this.#raw = signature.parameters.map((_, index) => raw[index] ?? 0);
    this.#values = this.#raw.map(Number);
    this.#start = at.time;
    const memory = new GuestMemory(view);
    this.#inputs = signature.parameters.map(([, format], index) =>
      format.isOutput ? undefined : this.#show(index, memory),
    );
  }

  /** Its line up to the first output; or nothing if it will have no line. */
  get opening(): string {
    if (this.signature.name === "signal_take") return "";
    const firstOutput = this.#inputs.indexOf(undefined);
    const known = (firstOutput < 0 ? this.#inputs : this.#inputs.slice(0, firstOutput)).filter(Boolean);
    return `${this.signature.name}(${known.join(", ")}${firstOutput > 0 ? ", " : ""}`;
  }

  /** `returned` is null if the call never did. */
  finish(returned: number | null, time: number): TracedCall {
    const { name, isWasi, parameters } = this.signature;
    const hasFailed = returned !== null && (isWasi ? returned > 0 : returned < 0);
    const error = hasFailed ? describeError(Math.abs(returned), isWasi) : undefined;
    const result = error ? (error.name === "ERESTARTSYS" ? null : -1) : returned;
    const memory = new GuestMemory(this.#view);
    const hasOutputs = returned !== null && !error;

    const args: TracedCall["args"] = {};
    for (const [index, [parameter, { isLength }]] of parameters.entries()) {
      const before = this.#inputs[index];
      const after = hasOutputs && (before === undefined || isLength) ? this.#show(index, memory, returned) : undefined;
      let text = before ?? after ?? pointer(this.#values[index]);
      if (after && after !== text) text = `${text.slice(0, -1)} => ${after.slice(1)}`;
      if (text) args[parameter] = { value: this.#raw[index], text };
    }
    const shown = Object.values(args).map(({ text }) => text);
    const outcome = hasOutputs ? showResult(name, memory, this.#values, returned) : (result ?? "?");
    const text = `${name}(${shown.join(", ")}) = ${outcome}${error ? ` ${error.name} (${error.message})` : ""}`;
    return { type: "call", name, args, result, error: error?.name ?? null, duration: time - this.#start, text };
  }

  #show(index: number, memory: GuestMemory, result?: number): string {
    const [, format] = this.signature.parameters[index];
    const address = this.#values[index] >>> 0;
    if (format.isPointer && !address && !this.signature.isWasi) return "NULL";
    try {
      return format.show({ memory, value: this.#raw[index], address, values: this.#values, index, result });
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      // It points outside the guest's memory.
      return pointer(address);
    }
  }
}
