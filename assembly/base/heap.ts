/**
 * Slab heaps. Each realm has its own, so one guest's objects never pin pages that another is charged for.
 *
 * Kernel classes are made with `create`, never `new`, and there is no collector. An object looks like this:
 *
 *   | class id: u32 | unused: u32 | fields ... | trailing bytes |
 *                                 ^ the reference
 *
 * The id is where AssemblyScript looks for it, so overriding and `instanceof` work as usual.
 */
import { Link, List } from "./list";
import { allocatePages, freePages, orderFor, PAGE_BYTES, Page } from "./pages";

const HEADER_BYTES: usize = 8;
/** Sizes go up in steps of 16 to here, then in powers of two to half a page. */
const FINE_LIMIT: usize = 256;
const SIZE_CLASSES: usize = 21;
const HEAP_BYTES: usize = offsetof<Heap>() + SIZE_CLASSES * offsetof<Link>();

function sizeClassOf(bytes: usize): usize {
  return bytes <= FINE_LIMIT ? (bytes - 1) >> 4 : 39 - clz(bytes - 1);
}

function bytesOfClass(sizeClass: usize): usize {
  return sizeClass < 16 ? (sizeClass + 1) << 4 : usize(1) << (sizeClass - 7);
}

export class Heap {
  /** Bytes of pages held, and the most that may be. */
  bytes: usize;
  limit: usize;
  /** Where its owner's queued data goes: a heap with a limit of its own, or this one. */
  buffers: Heap;
  private liveObjects: u32;
  /** Its realm is gone; it goes with its last object. */
  private isRetired: bool;
  private padding: u16;

  static create(limit: usize): Heap | null {
    const heap = changetype<Heap | null>(rootHeap.allocate(HEAP_BYTES));
    if (heap) heap.init(limit);
    return heap;
  }

  /** The heap that an allocation came from. */
  @inline static of(address: usize): Heap {
    return changetype<Heap>(Page.of(address).heap);
  }

  init(limit: usize): void {
    memory.fill(changetype<usize>(this), 0, HEAP_BYTES);
    this.limit = limit;
    this.buffers = this;
    for (let sizeClass: usize = 0; sizeClass < SIZE_CLASSES; sizeClass++) this.slabsWithRoom(sizeClass).init();
  }

  retire(): void {
    this.isRetired = true;
    if (this.buffers != this) this.buffers.retire();
    this.buffers = this;
    if (this.liveObjects) return;
    for (let sizeClass: usize = 0; sizeClass < SIZE_CLASSES; sizeClass++) {
      const spare = this.slabsWithRoom(sizeClass).takeFirst();
      if (spare) this.giveBack(spare);
    }
    if (allocator.heap == this) allocator.heap = rootHeap;
    free(changetype<usize>(this));
  }

  allocate(bytes: usize): usize {
    if (allocator.failAfter && --allocator.failAfter == 0) return 0;
    const address = bytes <= PAGE_BYTES / 2 ? this.allocateInSlab(sizeClassOf(bytes)) : this.allocateBlock(bytes);
    if (!address) return 0;
    this.liveObjects++;
    allocator.liveObjects++;
    return address;
  }

  free(page: Page, address: usize): void {
    if (page.objectBytes) this.freeInSlab(page, address);
    else this.giveBack(page);
    allocator.liveObjects--;
    if (--this.liveObjects == 0 && this.isRetired) this.retire();
  }

  @inline private slabsWithRoom(sizeClass: usize): List<Page> {
    return changetype<List<Page>>(changetype<usize>(this) + offsetof<Heap>() + sizeClass * offsetof<Link>());
  }

  private allocateInSlab(sizeClass: usize): usize {
    const slabs = this.slabsWithRoom(sizeClass);
    if (slabs.isEmpty) {
      const page = this.take(0);
      if (!page) return 0;
      page.objectBytes = u16(bytesOfClass(sizeClass));
      slabs.prepend(page);
    }
    const slab = slabs.first!;
    let address = slab.freeObjects;
    if (address) {
      slab.freeObjects = load<usize>(address);
    } else {
      address = slab.address + slab.carved;
      slab.carved += slab.objectBytes;
    }
    slab.liveObjects++;
    if (!slab.freeObjects && usize(slab.carved) + slab.objectBytes > PAGE_BYTES) slab.unlink();
    return address;
  }

  private freeInSlab(slab: Page, address: usize): void {
    // In a debug build, a use after this traps.
    if (ASC_OPTIMIZE_LEVEL == 0) memory.fill(address, 0xfd, slab.objectBytes);
    store<usize>(address, slab.freeObjects);
    slab.freeObjects = address;
    const slabs = this.slabsWithRoom(sizeClassOf(slab.objectBytes));
    if (!slab.isLinked) {
      // An empty slab is kept only while it is the one slab with room.
      const spare = slabs.first;
      if (spare && spare.liveObjects == 0) this.giveBack(spare);
      slabs.prepend(slab);
    }
    if (--slab.liveObjects == 0 && slabs.next != slabs.previous) this.giveBack(slab);
  }

  private allocateBlock(bytes: usize): usize {
    const page = bytes <= this.limit ? this.take(orderFor(bytes)) : null;
    return page ? page.address : 0;
  }

  private take(order: u32): Page | null {
    if (u64(this.bytes) + (u64(PAGE_BYTES) << order) > u64(this.limit)) return null;
    const page = allocatePages(order);
    if (!page) return null;
    this.bytes += page.bytes;
    allocator.bytes += page.bytes;
    page.init();
    page.heap = changetype<usize>(this);
    page.objectBytes = 0;
    page.liveObjects = 0;
    page.carved = 0;
    page.freeObjects = 0;
    return page;
  }

  private giveBack(page: Page): void {
    page.unlink();
    this.bytes -= page.bytes;
    allocator.bytes -= page.bytes;
    freePages(page);
  }
}

class Allocator {
  /** Charged for what is allocated now. */
  heap: Heap;
  /** Totals over all heaps. */
  liveObjects: u32;
  bytes: usize;
  /** If not zero, the allocation that counts it down to zero fails. */
  failAfter: u32;
}

export const allocator = changetype<Allocator>(memory.data(offsetof<Allocator>(), 8));
export const rootHeap = changetype<Heap>(memory.data(offsetof<Heap>() + i32(SIZE_CLASSES) * offsetof<Link>(), 8));

/** Returns uninitialised bytes, or 0. `bytes` is not 0. */
export function allocate(bytes: usize): usize {
  return allocator.heap.allocate(bytes);
}

export function allocateZeroed(bytes: usize): usize {
  const address = allocate(bytes);
  if (address) zero(address, bytes);
  return address;
}

/** Harmless on 0. */
export function free(address: usize): void {
  if (!address) return;
  const page = Page.of(address);
  changetype<Heap>(page.heap).free(page, address);
}

/** Zeroes `bytes`, rounded up to 16. For small sizes a loop beats `memory.fill`, which engines call out for. */
export function zero(address: usize, bytes: usize): void {
  if (bytes > FINE_LIMIT) {
    memory.fill(address, 0, bytes);
    return;
  }
  for (let offset: usize = 0; offset < bytes; offset += 16) {
    store<u64>(address + offset, 0);
    store<u64>(address + offset, 0, 8);
  }
}

/** Makes a zeroed T, or returns null. No constructor runs. */
export function create<T>(trailingBytes: usize = 0): T | null {
  return changetype<T | null>(createObject(idof<T>(), alignedSize(offsetof<T>()) + trailingBytes));
}

export function destroy<T>(object: T): void {
  free(changetype<usize>(object) - HEADER_BYTES);
}

/** Where the trailing bytes of an object that was created as a T begin. */
export function trailing<T>(object: T): usize {
  return changetype<usize>(object) + alignedSize(offsetof<T>());
}

function alignedSize(bytes: usize): usize {
  return (bytes + 7) & ~7;
}

function createObject(classId: u32, bytes: usize): usize {
  const address = allocateZeroed(HEADER_BYTES + bytes);
  if (!address) return 0;
  store<u32>(address, classId);
  return address + HEADER_BYTES;
}
