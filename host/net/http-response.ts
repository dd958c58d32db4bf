import { WakefdError } from "../errors.js";

/** The most that the head of a response, or one line of chunked framing, may take. */
const HEAD_LIMIT = 65_536;
const LINE_FEED = 10;
const STATUSES_WITHOUT_BODY = [204, 205, 304];

function malformed(what: string): WakefdError {
  return new WakefdError("ERR_HTTP_RESPONSE", `the guest's HTTP response ${what}`);
}

/** Reads lines and counted runs of bytes from a stream, never more than a chunk ahead. */
class Scanner {
  readonly #reader: ReadableStreamDefaultReader<Uint8Array>;
  #ahead: Uint8Array = new Uint8Array();
  /** Bytes of lines still allowed before the next run of data. */
  #budget = HEAD_LIMIT;

  constructor(stream: ReadableStream<Uint8Array>) {
    this.#reader = stream.getReader();
  }

  /** Up to `most` bytes, or undefined at the end. */
  async bytes(most: number): Promise<Uint8Array | undefined> {
    this.#budget = HEAD_LIMIT;
    return (await this.#fill()) ? this.#take(most) : undefined;
  }

  async line(): Promise<string> {
    let text = "";
    while (!text.endsWith("\n")) {
      if (!(await this.#fill())) throw malformed("ended early");
      const piece = this.#take(this.#ahead.indexOf(LINE_FEED) + 1 || Infinity);
      this.#budget -= piece.length;
      if (this.#budget < 0) throw malformed(`has more than ${HEAD_LIMIT} bytes of headers`);
      // Headers are byte strings, and no TextDecoder maps every byte to itself.
      for (const byte of piece) text += String.fromCharCode(byte);
    }
    return text.replace(/\r?\n$/, "");
  }

  async #fill(): Promise<boolean> {
    while (this.#ahead.length === 0) {
      const { value } = await this.#reader.read();
      if (!value) return false;
      this.#ahead = value;
    }
    return true;
  }

  #take(most: number): Uint8Array {
    const taken = this.#ahead.subarray(0, most);
    this.#ahead = this.#ahead.subarray(taken.length);
    return taken;
  }
}

async function readHeaders(scanner: Scanner): Promise<Headers> {
  const lines: string[] = [];
  for (let line = await scanner.line(); line; line = await scanner.line()) {
    // An indented line goes on with the header before it.
    lines.push(lines.length > 0 && /^[\t ]/.test(line) ? lines.pop() + line.replace(/^[\t ]+/, " ") : line);
  }
  const headers = new Headers();
  for (const line of lines) {
    const field = /^([\w!#$%&'*+.^`|~-]+):([^\0\r]*)$/.exec(line);
    if (!field) throw malformed(`has a bad header: ${JSON.stringify(line.slice(0, 80))}`);
    headers.append(field[1] as string, field[2] as string);
  }
  return headers;
}

async function readHead(scanner: Scanner): Promise<{ status: number; statusText: string; headers: Headers }> {
  for (;;) {
    const start = /^HTTP\/1\.[01] ([1-5]\d\d)(?: ([\t -~\x80-\xff]*))?$/.exec(await scanner.line());
    if (!start) throw malformed("does not start with a status line");
    const headers = await readHeaders(scanner);
    const status = Number(start[1]);
    if (status === 101) throw malformed("switches protocols; use connect() for that");
    if (status >= 200) return { status, statusText: start[2] ?? "", headers };
  }
}

/** The next `length` bytes. Infinity stands for all that is left. */
async function* counted(scanner: Scanner, length: number): AsyncGenerator<Uint8Array> {
  for (let left = length; left > 0; ) {
    const piece = await scanner.bytes(left);
    if (!piece && length === Infinity) return;
    if (!piece) throw malformed("ended early");
    left -= piece.length;
    yield piece;
  }
}

async function* chunked(scanner: Scanner): AsyncGenerator<Uint8Array> {
  for (;;) {
    const digits = /^0*[\da-f]{1,12}(?=\s*(;|$))/i.exec(await scanner.line());
    if (!digits) throw malformed("has a bad chunk size");
    const length = Number.parseInt(digits[0], 16);
    if (length === 0) return;
    yield* counted(scanner, length);
    if (await scanner.line()) throw malformed("has a chunk longer than its size");
  }
}

function readBody(scanner: Scanner, headers: Headers): AsyncGenerator<Uint8Array> {
  if (/(^|,)\s*chunked$/i.test(headers.get("transfer-encoding") ?? "")) return chunked(scanner);
  const length = headers.get("content-length");
  if (length === null) return counted(scanner, Infinity);
  // A header that was sent twice arrives as a list.
  const digits = /^(\d{1,15})(?:\s*,\s*\1)*$/.exec(length);
  if (!digits) throw malformed("has a bad Content-Length");
  return counted(scanner, Number(digits[1]));
}

/** Ends the exchange of a body that nobody can read any more. */
const abandoned = new FinalizationRegistry<() => void>((done) => done());

/** The listener is made here, apart from the stream's closures, so that it keeps no abandoned body alive. */
function failOnAbort(signal: AbortSignal, body: WeakRef<ReadableStreamDefaultController>): void {
  signal.addEventListener("abort", () => body.deref()?.error(signal.reason));
}

/** Parses one response, whose body is read only as fast as it is consumed. Calls `done` when it needs no more. */
export async function readResponse(
  source: ReadableStream<Uint8Array>,
  { method, signal }: Request,
  done: () => void,
): Promise<Response> {
  const scanner = new Scanner(source);
  const head = await readHead(scanner);
  signal.throwIfAborted();
  if (method === "HEAD" || STATUSES_WITHOUT_BODY.includes(head.status)) {
    done();
    return new Response(null, head);
  }
  const pieces = readBody(scanner, head.headers);
  const finish = (): void => {
    abandoned.unregister(done);
    done();
  };
  const body = new ReadableStream<Uint8Array>({
    start(controller) {
      failOnAbort(signal, new WeakRef(controller));
      abandoned.register(controller, done, done);
    },
    async pull(controller) {
      const piece = await pieces.next().catch((error) => {
        finish();
        throw error;
      });
      if (!piece.done) return controller.enqueue(piece.value);
      finish();
      controller.close();
    },
    cancel: finish,
  });
  return new Response(body, head);
}
