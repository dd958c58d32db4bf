import { checked } from "../abi/errno.js";
import { MAX_WRITE_BYTES, POLLIN, POLLOUT } from "../runtime/host-file.js";
import { ARGUMENTS, type HostProcess } from "../runtime/host-process.js";
import type { Channel, DescriptorOptions, SocketPairOptions, WaitOptions } from "./api.js";
import { toBytes } from "./bytes.js";
import { HostDescriptor, openFlags, POLLHUP_OR_RDHUP } from "./descriptor.js";

const AF_UNIX = 1;
const SOCK_STREAM = 1;
const SOCK_SEQPACKET = 5;
const SHUT_WR = 1;
const FIONREAD = 0x541b;

export function openPipe(host: HostProcess, options: DescriptorOptions = {}): [Channel, Channel] {
  const result = host.call((kernel) => kernel.sys_pipe2(ARGUMENTS, openFlags(options)));
  return channelPair(host, result);
}

export function openSocketPair(host: HostProcess, options: SocketPairOptions = {}): [Channel, Channel] {
  const type = (options.messages ? SOCK_SEQPACKET : SOCK_STREAM) | openFlags(options);
  const result = host.call((kernel) => kernel.sys_socketpair(AF_UNIX, type, 0, ARGUMENTS));
  return channelPair(host, result);
}

function channelPair(host: HostProcess, result: number): [Channel, Channel] {
  checked(result, "opening a pair of descriptors");
  const [first, second] = host.descriptorPair;
  return [new HostChannel(host, first), new HostChannel(host, second)];
}

class HostChannel extends HostDescriptor<Uint8Array> implements Channel {
  /** Settles when the writes that are waiting have ended. */
  #backlog: Promise<unknown> | undefined;

  async read({ signal }: WaitOptions = {}): Promise<Uint8Array | null> {
    const bytes = await this.file.read(MAX_WRITE_BYTES, signal);
    return bytes.length || !this.#isAtEnd() ? bytes : null;
  }

  async write(data: BufferSource | string, { signal }: WaitOptions = {}): Promise<void> {
    const bytes = toBytes(data);
    signal?.throwIfAborted();
    const earlier = this.#backlog;
    const sent = earlier ? undefined : this.file.tryWrite(bytes);
    if (sent === bytes.length) return;
    const finish = async (): Promise<void> => {
      await earlier;
      // An empty message needs room too.
      while (!bytes.length && this.file.tryWrite(bytes) === undefined) await this.file.ready(POLLOUT, signal);
      await this.file.write(bytes.subarray(sent), signal);
    };
    const written = finish();
    const backlog = written.catch(() => {});
    this.#backlog = backlog;
    await backlog;
    if (this.#backlog === backlog) this.#backlog = undefined;
    return written;
  }

  shutdown(): void {
    this.call("shutdown", (kernel, fd) => kernel.sys_shutdown(fd, SHUT_WR));
  }

  /** Tells the end from an empty message, which reads the same. */
  #isAtEnd(): boolean {
    const { view } = this.host;
    view.words.set([this.file.fd, POLLIN | POLLHUP_OR_RDHUP], ARGUMENTS / 4);
    this.call("poll", (kernel, fd) => kernel.sys_poll(ARGUMENTS, 1, 0) && kernel.sys_ioctl(fd, FIONREAD, ARGUMENTS));
    return ((view.words[ARGUMENTS / 4 + 1] >> 16) & POLLHUP_OR_RDHUP) !== 0 && view.words[ARGUMENTS / 4] === 0;
  }
}
