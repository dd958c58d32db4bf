/**
 * Standard input under virtual time. The guest gets it in blocks of one size, and the clock stands still while each
 * is read, so the run does not depend on how fast the bytes come, or in what pieces.
 */
import { fstatSync } from "node:fs";
import { setTimeout as delay, setImmediate as nextTask } from "node:timers/promises";
import type { HostFile } from "../runtime/host-file.js";
import type { Machine } from "../runtime/machine.js";

const BLOCK_BYTES = 65536;
/** A pipe that takes longer over a block may never fill it. From then on its bytes pass as they come. */
const PATIENCE_MILLISECONDS = 250;

/** Returns a function that stops. */
export function feedInStep(machine: Machine, file: HostFile): () => void {
  const { stdin } = process;
  const stat = fstatSync(0);
  const mayStall = stat.isFIFO() || stat.isSocket();
  const chunks: AsyncIterator<Buffer, undefined> = stdin[Symbol.asyncIterator]();
  let isLive = stdin.isTTY === true;
  let unsent = Buffer.alloc(0);
  let hasEnded = false;
  let reading: Promise<void> | undefined;

  const readChunk = (): Promise<void> => {
    reading ??= chunks
      .next()
      .catch(() => ({ value: undefined }))
      .then(({ value }) => {
        reading = undefined;
        if (value) unsent = Buffer.concat([unsent, value]);
        else hasEnded = true;
      });
    return reading;
  };

  const readBlock = async (): Promise<void> => {
    const fill = async (): Promise<boolean> => {
      while (!isLive && !hasEnded && unsent.length < BLOCK_BYTES) await readChunk();
      return false;
    };
    // On a busy machine a timer can come before bytes that have long been there, so Node gets one more look.
    const giveUp = (): Promise<boolean> =>
      delay(PATIENCE_MILLISECONDS, undefined, { ref: false })
        .then(() => nextTask())
        .then(() => nextTask(true));
    isLive = await (mayStall ? Promise.race([fill(), giveUp()]) : fill());
  };

  const feed = async (): Promise<void> => {
    while (!hasEnded || unsent.length) {
      if (!isLive) await machine.hold(readBlock);
      else if (!unsent.length) await readChunk();
      const block = unsent.subarray(0, BLOCK_BYTES);
      unsent = unsent.subarray(BLOCK_BYTES);
      await file.write(block);
    }
  };

  // A write fails once the guest has closed its end.
  const close = (): void => file.close();
  feed().then(close, close);
  return () => void stdin.destroy();
}
