/** `wakefd/pollable`: descriptors that JavaScript defines. Each is one end of a socket pair whose other end is pumped. */
import { WakefdError } from "../errors.js";
import type { Kernel } from "../runtime/api.js";
import type { Channel, DescriptorOptions, SocketPairOptions } from "./api.js";
import { toBytes } from "./bytes.js";

type Chunk = BufferSource | string;

export interface PollableStreams {
  /** What the descriptor's holders read. Without it, they are at the end at once. */
  readable?: ReadableStream<Chunk>;
  /** Gets what they write. Without it, that is dropped. */
  writable?: WritableStream<Uint8Array>;
}

export interface PollableOptions extends SocketPairOptions {
  /** Hears why the descriptor was cut off: a stream failed, or a chunk could not be sent. */
  onError?(error: unknown): void;
}

export interface MessageOptions extends DescriptorOptions, Pick<PollableOptions, "onError"> {
  /** Sends what a guest writes as strings. By default it is sent as bytes. */
  text?: boolean;
  /** Neither source can be paused, so the descriptor is cut off when this many bytes wait unread. Default: 16 MiB. */
  maxBufferedBytes?: number;
}

const DEFAULT_BUFFERED_BYTES = 16 * 2 ** 20;
/** Roughly what it costs to hold a message, however short. */
const MESSAGE_OVERHEAD = 64;
const SEND_BUFFER_BYTES = 2 ** 20;
/** A WebSocket has no event for a drained buffer. */
const DRAIN_CHECK_MILLISECONDS = 10;

/** Codes that mean only that the descriptor's holders, or the kernel, have gone. */
const HANGUPS = ["EPIPE", "ECONNRESET", "EBADF", "ERR_DISPOSED"];

/** A descriptor that is readable when `readable` has yielded data, and writable while `writable` keeps up. */
export function fromStreams(kernel: Kernel, streams: PollableStreams, options: PollableOptions = {}): Channel {
  const reader = streams.readable?.getReader();
  const writer = streams.writable?.getWriter();
  const [outer, inner] = kernel.socketPair(options);
  const report = (error: unknown): void => {
    if (error instanceof WakefdError && HANGUPS.includes(error.code)) return;
    inner.close();
    options.onError?.(error);
  };

  const feed = async (): Promise<void> => {
    for (let next = await reader?.read(); next && !next.done; next = await reader?.read())
      await inner.write(next.value);
    inner.shutdown();
  };
  const drain = async (): Promise<void> => {
    for await (const bytes of inner) await writer?.write(bytes);
  };
  const run = async (): Promise<void> => {
    const fed = feed().catch(report);
    await drain().catch(report);
    void writer?.close().catch(() => {});
    // The holders may have shut down only their sending side. Waiting for nothing ends when they have closed.
    await Promise.race([fed, inner.ready({ readable: false }).catch(() => {})]);
    inner.close();
    await reader?.cancel().catch(() => {});
  };
  void run();
  return outer;
}

/** Each message is one `read`, and each `write` one message. Closing the descriptor closes the port. */
export function fromMessagePort(kernel: Kernel, port: MessagePort, options: MessageOptions = {}): Channel {
  const descriptor = fromMessages(kernel, port, (message) => port.postMessage(message), options);
  port.start();
  return descriptor;
}

/** As `fromMessagePort`. The socket may still be connecting. */
export function fromWebSocket(kernel: Kernel, socket: WebSocket, options: MessageOptions = {}): Channel {
  socket.binaryType = "arraybuffer";
  const connected = new Promise((resolve) => {
    if (socket.readyState !== socket.CONNECTING) resolve(undefined);
    for (const type of ["open", "close", "error"]) socket.addEventListener(type, resolve, { once: true });
  });
  const send = async (message: Uint8Array | string): Promise<void> => {
    await connected;
    while (socket.readyState === socket.OPEN && socket.bufferedAmount > SEND_BUFFER_BYTES) {
      await new Promise((resolve) => setTimeout(resolve, DRAIN_CHECK_MILLISECONDS));
    }
    if (socket.readyState === socket.OPEN) socket.send(message);
  };
  return fromMessages(kernel, socket, send, options, socket.readyState === socket.CLOSED);
}

function fromMessages(
  kernel: Kernel,
  source: EventTarget & { close(): void },
  send: (message: Uint8Array | string) => Promise<void> | void,
  { text, maxBufferedBytes = DEFAULT_BUFFERED_BYTES, ...options }: MessageOptions,
  isClosed = false,
): Channel {
  const listening = new AbortController();
  const close = (): void => {
    listening.abort();
    source.close();
  };
  const start = (queue: ReadableStreamDefaultController<Uint8Array>): void => {
    const fail = (error: unknown): void => {
      queue.error(error);
      close();
    };
    const receive = (event: Event): void => {
      try {
        if ((queue.desiredSize ?? 0) <= 0) throw new WakefdError("ENOBUFS", "messages come faster than they are read");
        queue.enqueue(toBytes((event as MessageEvent).data));
      } catch (error) {
        fail(error);
      }
    };
    const end = (): void => {
      listening.abort();
      queue.close();
    };
    const { signal } = listening;
    source.addEventListener("message", receive, { signal });
    source.addEventListener("close", end, { signal });
    source.addEventListener("error", (cause) => fail(new WakefdError("EIO", "the connection failed", { cause })), {
      signal,
    });
    if (isClosed) end();
  };
  const strategy = { highWaterMark: maxBufferedBytes, size: (bytes: Uint8Array) => bytes.length + MESSAGE_OVERHEAD };
  const readable = new ReadableStream<Uint8Array>({ start, cancel: close }, strategy) as ReadableStream<Chunk>;
  const writable = new WritableStream<Uint8Array>({
    write: (bytes) => send(text ? new TextDecoder().decode(bytes) : bytes),
  });
  return fromStreams(kernel, { readable, writable }, { ...options, messages: true });
}
