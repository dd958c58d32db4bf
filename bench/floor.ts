/** The floor: the cheapest possible eventfd, and task switch, across a Wasm module boundary. */
import { type Figures, measure } from "./figures.js";

export type FloorModules = Record<"floorGuest" | "floorKernel" | "floorAccessor", Uint8Array<ArrayBuffer>>;

type Functions = Record<string, (...args: number[]) => number>;

interface Task {
  entry(count: number): void;
  stack: number;
  isParked: boolean;
  isDone: boolean;
}

const STACK_BYTES = 50_000;

export async function measureFloor(modules: FloorModules): Promise<Figures> {
  const instantiate = async (bytes: BufferSource, imports: WebAssembly.Imports): Promise<WebAssembly.Exports> =>
    (await WebAssembly.instantiate(bytes, imports)).instance.exports;
  let task: Task;
  const memory = new WebAssembly.Memory({ initial: 8 });
  const kernel = await instantiate(modules.floorKernel, {
    host: {
      ...(await instantiate(modules.floorAccessor, { env: { memory } })),
      park() {
        guest.asyncify_start_unwind(task.stack);
        task.isParked = true;
      },
      resume: () => guest.asyncify_stop_rewind(),
    },
  });
  const guest = (await instantiate(modules.floorGuest, { kernel, env: { memory } })) as Functions;
  const resuming = new Int32Array((kernel.memory as WebAssembly.Memory).buffer, 0, 1);

  function roundTrips(count: number): void {
    const tasks = [guest.ping, guest.pong].map((entry, index): Task => {
      const stack = 300_000 + index * 2 * STACK_BYTES;
      new Int32Array(memory.buffer, stack, 2).set([stack + 8, stack + STACK_BYTES]);
      return { entry, stack, isParked: false, isDone: false };
    });
    for (let turn = 0; !(tasks[0].isDone && tasks[1].isDone); turn ^= 1) {
      task = tasks[turn];
      if (task.isDone) continue;
      if (task.isParked) {
        task.isParked = false;
        resuming[0] = 1;
        guest.asyncify_start_rewind(task.stack);
      }
      task.entry(count);
      if (task.isParked) guest.asyncify_stop_unwind();
      else task.isDone = true;
    }
  }

  return { floor: await measure(guest.pairs, 1e6), switch_floor: await measure(roundTrips, 1e5) };
}
