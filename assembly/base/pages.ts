/**
 * A buddy allocator over the kernel's linear memory.
 *
 *   | static data | one Page for every 16 KiB of the address space | blocks of 2^order pages ...
 *
 * A block is aligned to its size and described by the Page of its first page.
 */
import { Link, List } from "./list";

const PAGE_SHIFT: usize = 14;
export const PAGE_BYTES: usize = 1 << PAGE_SHIFT;
const WASM_PAGE_SHIFT: usize = 16;
const MAX_ORDER: u32 = 16;
/** Addresses stay below this, so the host can take them as signed. */
const ADDRESS_LIMIT: usize = 0x7ff00000;
const DESCRIPTOR_SHIFT: usize = 5;
const DESCRIPTORS: usize = 1 << 18;
const FIRST_BLOCK: usize = DESCRIPTORS + ((ADDRESS_LIMIT >> PAGE_SHIFT) << DESCRIPTOR_SHIFT);
/** Memory grows by this order where it can: each growth detaches the host's views. */
const GROWTH_ORDER: u32 = 6;

export class Page extends Link {
  order: u8;
  isFree: bool;
  // The rest belongs to the heap that holds the block.
  objectBytes: u16;
  liveObjects: u16;
  /** Offset of the first byte that has never been handed out. */
  carved: u16;
  freeObjects: usize;
  heap: usize;

  @inline static of(address: usize): Page {
    return changetype<Page>(DESCRIPTORS + ((address >> PAGE_SHIFT) << DESCRIPTOR_SHIFT));
  }

  @inline get address(): usize {
    return ((changetype<usize>(this) - DESCRIPTORS) >> DESCRIPTOR_SHIFT) << PAGE_SHIFT;
  }

  @inline get bytes(): usize {
    return PAGE_BYTES << usize(this.order);
  }
}

const FREE_LISTS = memory.data((MAX_ORDER + 1) * offsetof<Link>(), 8);

function freeList(order: u32): List<Page> {
  return changetype<List<Page>>(FREE_LISTS + order * offsetof<Link>());
}

export function initPages(): void {
  if (__heap_base > DESCRIPTORS) unreachable();
  for (let order: u32 = 0; order <= MAX_ORDER; order++) freeList(order).init();
  memory.grow(i32((FIRST_BLOCK - 1) >> WASM_PAGE_SHIFT) + 1 - memory.size());
}

/** The order of the smallest block that holds `bytes`. */
export function orderFor(bytes: usize): u32 {
  return bytes <= PAGE_BYTES ? 0 : u32(32 - PAGE_SHIFT - clz(bytes - 1));
}

export function allocatePages(order: u32): Page | null {
  if (order > MAX_ORDER) return null;
  do {
    for (let found = order; found <= MAX_ORDER; found++) {
      const page = freeList(found).takeFirst();
      if (page) return split(page, order);
    }
  } while (growMemory(max(order, GROWTH_ORDER)));
  return null;
}

export function freePages(block: Page): void {
  let page = block;
  let order = u32(page.order);
  for (; order < MAX_ORDER; order++) {
    const buddy = Page.of(page.address ^ (PAGE_BYTES << order));
    if (!buddy.isFree || u32(buddy.order) != order) break;
    buddy.unlink();
    buddy.isFree = false;
    page = Page.of(page.address & buddy.address);
  }
  markFree(page, order);
}

function markFree(page: Page, order: u32): void {
  page.order = u8(order);
  page.isFree = true;
  freeList(order).prepend(page);
}

function split(page: Page, order: u32): Page {
  for (let half = u32(page.order); half > order; ) {
    half--;
    markFree(Page.of(page.address + (PAGE_BYTES << half)), half);
  }
  page.order = u8(order);
  page.isFree = false;
  return page;
}

/** Adds one block, as near to `order` as the alignment of the end of memory allows. */
function growMemory(order: u32): bool {
  const end = usize(memory.size()) << WASM_PAGE_SHIFT;
  const page = Page.of(end);
  const bytes = min(PAGE_BYTES << order, usize(1) << ctz(end));
  if (bytes > ADDRESS_LIMIT - end || memory.grow(i32(bytes >> WASM_PAGE_SHIFT)) < 0) return false;
  page.order = u8(orderFor(bytes));
  freePages(page);
  return true;
}
