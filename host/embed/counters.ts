/** The descriptors that are read as one 64-bit count. */
import { WakefdError } from "../errors.js";
import { DATA, type HostProcess } from "../runtime/host-process.js";
import type { DescriptorOptions, EventFd, EventFdOptions, TimerFd, TimerSetting, WaitOptions } from "./api.js";
import { toBytes } from "./bytes.js";
import { HostDescriptor, openFlags } from "./descriptor.js";

const EFD_SEMAPHORE = 1;
const CLOCK_MONOTONIC = 1;

function unsigned(value: number | bigint, bits: number): bigint {
  if ((typeof value === "bigint" || Number.isInteger(value)) && value >= 0 && value < 2 ** bits) return BigInt(value);
  throw new WakefdError("EINVAL", `${value} is not an unsigned ${bits}-bit integer`);
}

function timespec(milliseconds: number): bigint[] {
  const nanoseconds = Math.ceil(milliseconds * 1e6);
  if (!(nanoseconds >= 0 && nanoseconds < 2 ** 63))
    throw new WakefdError("EINVAL", `${milliseconds} is not a duration`);
  return [BigInt(nanoseconds) / 1_000_000_000n, BigInt(nanoseconds) % 1_000_000_000n];
}

const countIn = (bytes: Uint8Array): bigint => new BigUint64Array(bytes.buffer)[0];

export class HostEventFd extends HostDescriptor<bigint> implements EventFd {
  constructor(host: HostProcess, options: EventFdOptions = {}) {
    const initial = Number(unsigned(options.initial ?? 0, 32));
    const flags = openFlags(options) | (options.semaphore ? EFD_SEMAPHORE : 0);
    const fd = host.call((kernel) => kernel.sys_eventfd2(initial, flags));
    super(host, fd);
  }

  async read({ signal }: WaitOptions = {}): Promise<bigint> {
    return countIn(await this.file.read(8, signal));
  }

  async write(value: number | bigint = 1, { signal }: WaitOptions = {}): Promise<void> {
    await this.file.write(toBytes(BigUint64Array.of(unsigned(value, 64))), signal);
  }
}

export class HostTimerFd extends HostDescriptor<number> implements TimerFd {
  constructor(host: HostProcess, options: TimerSetting & DescriptorOptions = {}) {
    const setting = itimerspec(options);
    const fd = host.call((kernel) => kernel.sys_timerfd_create(CLOCK_MONOTONIC, openFlags(options)));
    super(host, fd);
    this.#arm(setting);
  }

  set(setting: TimerSetting): void {
    this.#arm(itimerspec(setting));
  }

  async read({ signal }: WaitOptions = {}): Promise<number> {
    return Number(countIn(await this.file.read(8, signal)));
  }

  #arm(setting: Uint8Array): void {
    this.host.data(setting.length).set(setting);
    this.call("timerfd_settime", (kernel, fd) => kernel.sys_timerfd_settime(fd, 0, DATA, 0));
  }
}

function itimerspec({ delay, interval = 0 }: TimerSetting): Uint8Array {
  // To the kernel a delay of zero means never, so it gets the least that it can count.
  return toBytes(BigInt64Array.of(...timespec(interval), ...timespec(delay === 0 ? 1e-6 : (delay ?? interval))));
}
