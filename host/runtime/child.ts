import { type SignalName, signalName, signalNumber } from "../abi/signals.js";
import type { Connection, Listener, Service, SocketAddress } from "../net/types.js";
import type { Child, ExitStatus } from "./api.js";
import type { HostFile } from "./host-file.js";
import type { Job } from "./job.js";
import { describeExcess } from "./limits.js";
import type { Machine } from "./machine.js";
import type { RealmNetwork } from "./realm-network.js";

/** The host's ends of descriptors 0, 1 and 2. */
export type StandardFiles = readonly [HostFile, HostFile, HostFile];

/** A process that the host has spawned. Streams are made on first use, since loading them takes Node milliseconds. */
export class SpawnedChild implements Child {
  readonly pid: number;
  readonly exited: Promise<ExitStatus>;
  /** Resolves when its descendants have ended too. */
  readonly finished: Promise<void>;
  readonly files: StandardFiles;
  /** Why the host or a trap is ending it. */
  reason: string | undefined;
  /** The limit that it or its descendants were killed for. Known once it has exited, and final once it has finished. */
  excess: string | undefined;
  readonly #machine: Machine;
  readonly #realm: number;
  readonly #network: RealmNetwork;
  #hasExited = false;
  #hasFinished = false;
  #stdin: WritableStream<Uint8Array> | undefined;
  #stdout: ReadableStream<Uint8Array> | undefined;
  #stderr: ReadableStream<Uint8Array> | undefined;

  /** Takes over the host's reference to the realm. */
  constructor(machine: Machine, { realm, limits }: Job, pid: number, files: StandardFiles, network: RealmNetwork) {
    this.pid = pid;
    this.files = files;
    this.#machine = machine;
    this.#realm = realm;
    this.#network = network;
    const noteExcess = (): void => {
      this.excess = describeExcess(machine.kernel.excess_of(realm), limits);
      this.reason ??= this.excess;
    };
    this.exited = new Promise((resolve) => {
      machine.onProcessEnd.set(pid, (status) => {
        this.#hasExited = true;
        // After the realm's own clean-up, if this was its last process.
        queueMicrotask(() => {
          noteExcess();
          resolve(this.describe(status));
        });
      });
    });
    this.finished = new Promise<void>((resolve) => {
      machine.onRealmEnd.set(realm, () => {
        this.#hasFinished = true;
        resolve();
      });
    }).then(() => {
      noteExcess();
      this.#release();
    });
  }

  get stdin(): WritableStream<Uint8Array> {
    this.#stdin ??= this.files[0].toWritable();
    return this.#stdin;
  }

  get stdout(): ReadableStream<Uint8Array> {
    this.#stdout ??= this.files[1].toReadable();
    return this.#stdout;
  }

  get stderr(): ReadableStream<Uint8Array> {
    this.#stderr ??= this.files[2].toReadable();
    return this.#stderr;
  }

  kill(signal: SignalName | number = "SIGTERM", { group = false }: { group?: boolean } = {}): boolean {
    const number = signalNumber(signal);
    if (group ? this.#hasFinished : this.#hasExited) return false;
    this.#machine.host.call((kernel) => {
      if (group) kernel.signal_realm(this.#realm, this.pid, number);
      else kernel.sys_kill(this.pid, number);
    });
    return true;
  }

  async connect(address: SocketAddress): Promise<Connection> {
    return (await this.#loadNetwork()).connectToGuest(this.#network, address);
  }

  async listen(service: Service): Promise<Listener> {
    return (await this.#loadNetwork()).offerService(this.#network, service);
  }

  async fetch(input: Request | URL | string, init?: RequestInit): Promise<Response> {
    const request = new Request(input, init);
    return (await this.#loadNetwork()).sendRequest(this.#network, request);
  }

  /** Kills it and all its descendants. */
  destroy(reason: string): void {
    if (this.#hasFinished) return;
    this.reason ??= reason;
    this.#machine.host.call((kernel) => kernel.signal_realm(this.#realm, 0, signalNumber("SIGKILL")));
  }

  /** `status` is as `wait` reports it. */
  describe(status: number): ExitStatus {
    const signal = status & 0x7f;
    if (!signal) return { code: status >> 8, signal: null };
    return { code: null, signal: signalName(signal), ...(this.reason && { reason: this.reason }) };
  }

  #loadNetwork(): Promise<typeof import("../net/network.js")> {
    return this.#machine.hold(() => import("../net/network.js"));
  }

  /** Leaves nothing in the kernel, even if the output is never read. */
  #release(): void {
    this.#network.end();
    if (this.#machine.host.isClosed) return;
    const [stdin, stdout, stderr] = this.files;
    stdin.close();
    stdout.detach();
    stderr.detach();
    this.#machine.files.unmount(this.#realm);
    this.#machine.host.call((kernel) => kernel.release_realm(this.#realm));
  }
}
