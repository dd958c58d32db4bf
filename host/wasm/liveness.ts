/** Which locals may yet be read after each call. A set of locals is a bigint with one bit for each. */
import { Instructions } from "./instructions.js";
import {
  callsDirectly,
  callsIndirectly,
  closesBlock,
  neverFallsThrough,
  Op,
  opensBlock,
  startsArm,
  throws,
} from "./opcodes.js";

/** An instruction that bears on liveness. */
interface Step {
  op: number;
  start: number;
  immediate: number;
  targets: readonly number[];
  /** For an `end`. */
  opener?: Step;
  /** For a `loop`: what is live at its head, as far as is known. */
  head: bigint;
}

interface Block {
  /** What is live after the block, and at its label. */
  after: bigint;
  label: bigint;
  /** What is live where control goes if an `if` does not take its first arm. */
  otherwise: bigint;
  /** What the handlers round this point may read. */
  handlers: bigint;
}

const isCall = (op: number) => callsDirectly(op) || callsIndirectly(op);

/** By the offset of the call. Includes what the handler of an exception from the call may read. */
export function liveAcrossCalls(body: Uint8Array): Map<number, bigint> {
  const steps = readSteps(body).reverse();
  const live = new Map<number, bigint>();
  while (walkBackwards(steps, live));
  return live;
}

export function members(set: bigint): number[] {
  const bits = set.toString(2);
  const indexes: number[] = [];
  for (let at = bits.indexOf("1"); at >= 0; at = bits.indexOf("1", at + 1)) indexes.push(bits.length - 1 - at);
  return indexes.reverse();
}

function readSteps(body: Uint8Array): Step[] {
  const steps: Step[] = [];
  const open: Step[] = [];
  for (const at = new Instructions(body); at.next(); ) {
    const { op, start, immediate } = at;
    if (op > Op.localTee || op === Op.drop) continue;
    const opener = closesBlock(op) ? open.pop() : undefined;
    const step: Step = { op, start, immediate, targets: at.targets(), opener, head: 0n };
    if (opensBlock(op)) open.push(step);
    steps.push(step);
  }
  return steps;
}

/** Returns whether it learnt something about the head of a loop, which calls for another walk. */
function walkBackwards(steps: readonly Step[], liveAtCall: Map<number, bigint>): boolean {
  const open: Block[] = [];
  const liveAt = (labels: readonly number[]) =>
    labels.reduce((set, label) => set | open[open.length - 1 - label].label, 0n);
  let live = 0n;
  let learnt = false;

  for (const step of steps) {
    const { op, opener } = step;
    const block = open[open.length - 1];
    if (op === Op.localGet) {
      live |= 1n << BigInt(step.immediate);
    } else if (op === Op.localSet || op === Op.localTee) {
      live &= ~(1n << BigInt(step.immediate));
    } else if (closesBlock(op)) {
      const handlers = (block?.handlers ?? 0n) | liveAt(opener?.targets ?? []);
      open.push({ after: live, label: opener?.op === Op.loop ? opener.head : live, otherwise: live, handlers });
    } else if (startsArm(op)) {
      if (op === Op.else) block.otherwise = live;
      else block.handlers |= live;
      live = block.after;
    } else if (opensBlock(op)) {
      open.pop();
      if (op === Op.if) live |= block.otherwise;
      if (op === Op.loop && live !== step.head) {
        step.head = live;
        learnt = true;
      }
    } else {
      if (neverFallsThrough(op)) live = 0n;
      live |= liveAt(step.targets);
      if (isCall(op) || throws(op)) live |= block.handlers;
      if (isCall(op)) liveAtCall.set(step.start, live);
    }
  }
  return learnt;
}
