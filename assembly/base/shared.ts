import { destroy } from "./heap";

/** A reference-counted object. `create` returns it with one reference. */
export class Shared {
  /** References beyond the first. */
  extraReferences: u32;

  @inline retain(): void {
    this.extraReferences++;
  }

  release(): void {
    if (this.extraReferences) {
      this.extraReferences--;
      return;
    }
    this.dispose();
    destroy(this);
  }

  /** Lets go of all that the object holds, just before it is freed. */
  dispose(): void {}
}

/** Takes a reference, if there is an object. */
export function share<T>(object: T): T {
  if (object) changetype<Shared>(object).retain();
  return object;
}

/** Drops a reference, if there is an object. */
export function drop(object: Shared | null): void {
  if (object) object.release();
}
