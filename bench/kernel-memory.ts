import { nodePlatform } from "../host/node/platform.js";
import { ARGUMENTS } from "../host/runtime/host-process.js";
import { Machine } from "../host/runtime/machine.js";
import type { Figures } from "./figures.js";

const COUNT = 1_000_000;
const EPOLL_CTL_ADD = 1;

/** Bytes of kernel pages for each object, tables included, and how much a second round adds to the kernel's memory. */
export async function measureKernelMemory(): Promise<Figures> {
  const { host, view } = await Machine.boot(nodePlatform);
  return host.call((kernel) => {
    const epoll = kernel.sys_epoll_create1(0);
    const bytesEach = (make: (fd: number) => number): number => {
      const before = kernel.bytes_in_use();
      for (let fd = epoll + 1; fd <= epoll + COUNT; fd++) {
        if (make(fd) < 0) throw new Error(`descriptor ${fd} failed`);
      }
      return (kernel.bytes_in_use() - before) / COUNT;
    };
    const round = (): Figures => {
      const eventfd_bytes = bytesEach(() => kernel.sys_eventfd2(0, 0));
      const entry_bytes = bytesEach((fd) => kernel.sys_epoll_ctl(epoll, EPOLL_CTL_ADD, fd, ARGUMENTS));
      kernel.sys_close_range(epoll + 1, -1, 0);
      return { eventfd_bytes, entry_bytes, first_round_bytes: view.bytes.length };
    };
    return { ...round(), second_round_bytes: round().first_round_bytes };
  });
}
