import { allocateZeroed, free } from "./heap";

const MIN_BUCKETS: u32 = 8;

/**
 * An intrusive chained hash table. T has a `key: u32` and a `nextInBucket: T | null`. Keys may repeat.
 *
 * It fits two `u64` fields, is empty when zeroed, and never fails: without memory its chains grow longer.
 */
export class HashTable<T> {
  count: u32;
  private mask: u32;
  /** 0 until the table has outgrown `onlyBucket`. */
  private buckets: usize;
  private onlyBucket: usize;

  find(key: u32): T | null {
    return this.withKey(load<T | null>(this.bucketOf(key)), key);
  }

  /** The next item with the same key. */
  findNext(item: T): T | null {
    return this.withKey(item.nextInBucket, item.key);
  }

  insert(item: T): void {
    if (++this.count > max(this.mask + 1, MIN_BUCKETS / 2)) this.grow();
    this.link(item);
  }

  remove(item: T): void {
    let place = this.bucketOf(item.key);
    while (load<T>(place) != item) place = load<usize>(place) + offsetof<T>("nextInBucket");
    store<T | null>(place, item.nextInBucket);
    if (--this.count <= 1 && this.buckets) this.shrink();
  }

  /** Iteration is in no order. The item at hand may be removed once its successor is known. */
  get first(): T | null {
    return this.firstFrom(0);
  }

  after(item: T): T | null {
    const next = item.nextInBucket;
    return next ? next : this.firstFrom(this.indexOf(item.key) + 1);
  }

  /** Consecutive keys fall in consecutive buckets, which is kind to caches; the fold spreads strided ones. */
  @inline private indexOf(key: u32): u32 {
    return (key + (key >> 7) + (key >> 15)) & this.mask;
  }

  @inline private bucketAt(index: u32): usize {
    const buckets = this.buckets;
    return buckets ? buckets + index * sizeof<usize>() : changetype<usize>(this) + offsetof<HashTable<T>>("onlyBucket");
  }

  private bucketOf(key: u32): usize {
    return this.bucketAt(this.indexOf(key));
  }

  private withKey(start: T | null, key: u32): T | null {
    let item = start;
    while (item && item.key != key) item = item.nextInBucket;
    return item;
  }

  private firstFrom(start: u32): T | null {
    for (let index = start; index <= this.mask; index++) {
      const item = load<T | null>(this.bucketAt(index));
      if (item) return item;
    }
    return null;
  }

  private link(item: T): void {
    const bucket = this.bucketOf(item.key);
    item.nextInBucket = load<T | null>(bucket);
    store<T>(bucket, item);
  }

  /** With one item left or none, iteration cannot tell that the buckets have gone. */
  private shrink(): void {
    this.onlyBucket = changetype<usize>(this.first);
    free(this.buckets);
    this.buckets = 0;
    this.mask = 0;
  }

  private grow(): void {
    const oldCount = this.mask + 1;
    const newCount = max(oldCount * 2, MIN_BUCKETS);
    const grown = allocateZeroed(newCount * sizeof<usize>());
    if (!grown) return;
    const allocated = this.buckets;
    const old = this.bucketAt(0);
    this.buckets = grown;
    this.mask = newCount - 1;
    for (let index: u32 = 0; index < oldCount; index++) {
      for (let item = load<T | null>(old + index * sizeof<usize>()); item; ) {
        const next: T | null = item.nextInBucket;
        this.link(item);
        item = next;
      }
    }
    free(allocated);
  }
}
