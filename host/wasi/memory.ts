import { init, WASI } from "@wasmer/wasi";
import type { Backend, Contents } from "./backend.js";
import { type AppendOnlyStore, OverwritingContents } from "./overwriting.js";
import { type PartSource, SplitContents } from "./split.js";
import { bindToScratch, openStore } from "./wasmer.js";

/** The runtime searches a directory name by name. */
const STORES_PER_DIRECTORY = 256;
/** What the runtime takes for a file, besides its bytes. */
const STORE_BYTES = 1024;
const GROWTH_BYTES = 16 * 2 ** 20;

/** A second `init` while the first is under way would replace the instance that earlier trees live in. */
let loaded: Promise<void> | undefined;

/**
 * The bytes of the default file system, in numbered files of a `MemFS`. It keeps none of the guest's names, because an
 * exclusive mount knows them all, and opens each file only to create it. Closing a file removes it.
 */
class MemoryBackend implements Backend, PartSource {
  readonly #wasi = new WASI({ preopens: { "/": "/" } });
  readonly #fs = this.#wasi.fs;
  readonly #scratch = bindToScratch(this.#wasi);
  /** Emptied and left open, since the runtime loses memory with each open. */
  readonly #spareStores: AppendOnlyStore[] = [];
  readonly #spend: (bytes: number) => void;
  #storeCount = 0;
  /** What may be taken before the memory is next made to grow. */
  #headroom = GROWTH_BYTES;

  constructor(spend: (bytes: number) => void) {
    this.#spend = spend;
  }

  open(): Contents {
    return new SplitContents(this);
  }

  createPart(): OverwritingContents {
    const spare = this.#spareStores.pop();
    if (spare) this.#spend(-STORE_BYTES);
    return new OverwritingContents(0, spare ?? this.#createStore());
  }

  /** V8 collects garbage whenever a large memory grows. A refused write makes it grow once, for its argument. */
  expect(bytes: number): void {
    this.#headroom -= bytes;
    if (this.#headroom > 0) return;
    this.#headroom += GROWTH_BYTES;
    const file = this.#fs.open("/0/0", { read: true });
    try {
      file.write(new Uint8Array(GROWTH_BYTES));
    } catch {
      // The room is now free for the next parts.
    }
    file.free();
  }

  stat(): undefined {}

  list(): string[] {
    return [];
  }

  makeDirectory(): void {}

  removeDirectory(): void {}

  removeFile(): void {}

  rename(): void {}

  release(): void {
    this.#fs.free();
    this.#wasi.free();
  }

  #createStore(): AppendOnlyStore {
    const number = this.#storeCount++;
    const directory = `/${Math.floor(number / STORES_PER_DIRECTORY)}`;
    const path = `${directory}/${number}`;
    if (number % STORES_PER_DIRECTORY === 0) this.#fs.createDir(directory);
    this.#fs.open(path, { write: true, create_new: true }).free();
    const store = openStore(this.#scratch, path);
    store.close = () => {
      store.reset();
      this.#spareStores.push(store);
      this.#spend(STORE_BYTES);
    };
    this.expect(STORE_BYTES);
    return store;
  }
}

/** This is the only module that loads `@wasmer/wasi`. `spend` is told of the memory that removed files leave behind. */
export async function createMemoryBackend(spend: (bytes: number) => void = () => {}): Promise<MemoryBackend> {
  loaded ??= init();
  await loaded;
  return new MemoryBackend(spend);
}
