import { checked } from "../abi/errno.js";
import { WakefdError } from "../errors.js";
import type { HostProcess } from "../runtime/host-process.js";
import type { Descriptor } from "./api.js";
import { HostDescriptor } from "./descriptor.js";

/** Gives the process of `thread` its own reference to each descriptor, at the number that is its key. */
export function handOver(host: HostProcess, thread: number, descriptors: Record<number, Descriptor> = {}): void {
  for (const [target, descriptor] of Object.entries(descriptors)) {
    if (!/^\d{1,9}$/.test(target)) throw new WakefdError("EBADF", `${target} is not a descriptor number`);
    const fd = HostDescriptor.numberIn(host, descriptor);
    const result = host.call((kernel) => kernel.give_descriptor(thread, fd, Number(target)));
    checked(result, `handing over descriptor ${target}`);
  }
}
