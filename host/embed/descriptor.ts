import { O_NONBLOCK } from "../abi/open-flags.js";
import { checked } from "../abi/errno.js";
import { WakefdError } from "../errors.js";
import { HostFile, POLLIN, POLLOUT } from "../runtime/host-file.js";
import type { HostProcess } from "../runtime/host-process.js";
import type { KernelExports } from "../runtime/kernel-exports.js";
import type { Descriptor, DescriptorOptions, Interest, Readiness, WaitOptions } from "./api.js";

const POLLERR = 8;
export const POLLHUP_OR_RDHUP = 0x2010;

export function openFlags({ nonblocking }: DescriptorOptions): number {
  return nonblocking ? O_NONBLOCK : 0;
}

export function pollBits({ writable, readable = !writable }: Interest): number {
  return (readable ? POLLIN | POLLHUP_OR_RDHUP : 0) | (writable ? POLLOUT : 0);
}

export function readinessOf(bits: number): Readiness {
  const has = (mask: number): boolean => (bits & mask) !== 0;
  return { readable: has(POLLIN), writable: has(POLLOUT), error: has(POLLERR), hangup: has(POLLHUP_OR_RDHUP) };
}

/** What all of the host's descriptors share. Iterating one yields what `read` returns. */
export abstract class HostDescriptor<Item> implements Descriptor {
  readonly host: HostProcess;
  readonly file: HostFile;
  /** Called just before it closes. */
  readonly onClose = new Set<(descriptor: Descriptor) => void>();

  /** The number that `host` knows a user's descriptor by. */
  static numberIn(host: HostProcess, descriptor: Descriptor): number {
    if (descriptor instanceof HostDescriptor && descriptor.host === host) return descriptor.file.fd;
    throw new WakefdError("EBADF", "not a descriptor of this kernel");
  }

  constructor(host: HostProcess, fd: number) {
    this.host = host;
    this.file = new HostFile(host, checked(fd, "opening a descriptor"));
  }

  abstract read(options?: WaitOptions): Promise<Item | null>;

  async ready(options: Interest & WaitOptions = {}): Promise<Readiness> {
    const bits = await this.file.ready(pollBits(options), options.signal);
    // The wait also ends when the descriptor or the kernel does, and then any call throws.
    this.call("poll", (_kernel, fd) => fd);
    return readinessOf(bits);
  }

  close(): void {
    if (!this.host.isClosed) for (const listener of this.onClose) listener(this);
    this.file.close();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Item> {
    try {
      for (let item = await this.read(); item !== null; item = await this.read()) yield item;
    } catch (error) {
      if (this.file.isOpen && !this.host.isClosed) throw error;
    }
  }

  protected call(name: string, call: (kernel: KernelExports, fd: number) => number): number {
    return checked(
      this.host.call((kernel) => call(kernel, this.file.fd)),
      name,
    );
  }
}
