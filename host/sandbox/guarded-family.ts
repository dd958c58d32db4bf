import { PAGE_BYTES } from "../abi/prepared.js";
import { WakefdError } from "../errors.js";
import { Family, type Image, type Instantiated } from "../runtime/image.js";
import type { ImageSlots } from "../runtime/image-slots.js";
import type { Program } from "../runtime/program.js";
import type { Ledger } from "./ledger.js";

export interface GuardedProgram extends Program {
  /** What an instance may take besides its linear memory. */
  readonly instanceBytes: number;
}

/** A family whose images, spare ones too, are charged to their job. */
export class GuardedFamily extends Family {
  readonly #ledger: Ledger;
  readonly #instanceBytes: number;
  readonly #dropSpares = (): unknown => this.keepSpares(0);

  constructor(
    slots: ImageSlots,
    program: GuardedProgram,
    imports: WebAssembly.Imports,
    memoryLimit: number,
    ledger: Ledger,
  ) {
    super(slots, program, imports, memoryLimit);
    this.#ledger = ledger;
    this.#instanceBytes = program.instanceBytes;
  }

  protected override create(pages: number, made?: Instantiated): Image {
    this.#demandRoom(pages * PAGE_BYTES);
    return this.#record(super.create(pages, made));
  }

  override clone(parent: Image, unusedStart: number, unusedEnd: number): Image {
    this.#demandRoom(parent.view.bytes.length);
    return this.#record(super.clone(parent, unusedStart, unusedEnd));
  }

  /** Records the size of an image, and returns whether it may grow by `pages`. */
  mayGrow(image: Image, pages: number): boolean {
    this.#record(image);
    return this.#ledger.hasRoom(pages * PAGE_BYTES);
  }

  protected override keepSpares(count: number): Image[] {
    const dropped = super.keepSpares(count);
    for (const image of dropped) this.#ledger.record(image, 0);
    if (count) this.#ledger.caches.add(this.#dropSpares);
    else this.#ledger.caches.delete(this.#dropSpares);
    return dropped;
  }

  #demandRoom(memoryBytes: number): void {
    const bytes = memoryBytes + this.#instanceBytes;
    if (this.#ledger.hasRoom(bytes)) return;
    throw new WakefdError("ENOMEM", `the module needs ${bytes} bytes, over its totalMemory limit`);
  }

  #record(image: Image): Image {
    this.#ledger.record(image, image.view.bytes.length + this.#instanceBytes);
    return image;
  }
}
