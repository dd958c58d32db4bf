import { POLLIN } from "../runtime/host-file.js";
import { DATA, EPOLL_CTL_ADD, EPOLL_CTL_DEL, EPOLL_CTL_MOD, EPOLLONESHOT } from "../runtime/host-process.js";
import type { HostProcess } from "../runtime/host-process.js";
import type { Descriptor, Epoll, EpollEvent, EpollInterest, WaitOptions } from "./api.js";
import { toBytes } from "./bytes.js";
import { HostDescriptor, pollBits, readinessOf } from "./descriptor.js";

const EPOLLET = 2 ** 31;
const EVENT_BYTES = 16;
const MAX_EVENTS = 256;
/** Keeps the default data of an entry apart from the small numbers that people choose. */
const DEFAULT_DATA = 2 ** 32;

export class HostEpoll extends HostDescriptor<EpollEvent> implements Epoll {
  readonly #dataOf = new Map<Descriptor, bigint>();
  readonly #byData = new Map<bigint, Descriptor>();

  constructor(host: HostProcess) {
    const fd = host.call((kernel) => kernel.sys_epoll_create1(0));
    super(host, fd);
    this.onClose.add(() => {
      for (const descriptor of this.#dataOf.keys()) this.#forget(descriptor);
    });
  }

  set(descriptor: Descriptor, interest: EpollInterest = {}): void {
    const target = HostDescriptor.numberIn(this.host, descriptor);
    const bits = pollBits(interest) + (interest.edge ? EPOLLET : 0) + (interest.once ? EPOLLONESHOT : 0);
    const event = BigUint64Array.of(BigInt(bits), BigInt(interest.data ?? DEFAULT_DATA + target));
    this.host.data(EVENT_BYTES).set(toBytes(event));
    this.#control(this.#dataOf.has(descriptor) ? EPOLL_CTL_MOD : EPOLL_CTL_ADD, target);
    this.#forget(descriptor);
    this.#dataOf.set(descriptor, event[1]);
    this.#byData.set(event[1], descriptor);
    (descriptor as HostDescriptor<unknown>).onClose.add(this.delete);
  }

  readonly delete = (descriptor: Descriptor): void => {
    this.#control(EPOLL_CTL_DEL, HostDescriptor.numberIn(this.host, descriptor));
    this.#forget(descriptor);
  };

  async wait({ signal }: WaitOptions = {}, limit: number = MAX_EVENTS): Promise<EpollEvent[]> {
    for (signal?.throwIfAborted(); ; await this.file.ready(POLLIN, signal)) {
      const count = this.call("epoll_wait", (kernel, fd) => kernel.sys_epoll_wait(fd, DATA, limit, 0));
      const events = new BigUint64Array(this.host.data(count * EVENT_BYTES).slice().buffer);
      if (count) return Array.from({ length: count }, (_, index) => this.#describe(events.subarray(2 * index)));
    }
  }

  /** One at a time, so that an iteration that stops early loses no edge, and yields none that is stale. */
  async read(options?: WaitOptions): Promise<EpollEvent> {
    return (await this.wait(options, 1))[0];
  }

  #describe([bits, data]: BigUint64Array): EpollEvent {
    return { ...readinessOf(Number(bits & 0xffffn)), descriptor: this.#byData.get(data), data };
  }

  #control(op: number, target: number): void {
    this.call("epoll_ctl", (kernel, fd) => kernel.sys_epoll_ctl(fd, op, target, DATA));
  }

  #forget(descriptor: Descriptor): void {
    this.#byData.delete(this.#dataOf.get(descriptor) as bigint);
    this.#dataOf.delete(descriptor);
    (descriptor as HostDescriptor<unknown>).onClose.delete(this.delete);
  }
}
