/**
 * Intrusive circular lists.
 *
 * A class joins its main list by extending Link. For any other list, and to hold a list, it reserves a `u64` field
 * and casts that field's address. Links and lists need `init` before use.
 */
export class Link {
  next: Link;
  previous: Link;

  @inline init(): void {
    this.next = this;
    this.previous = this;
  }

  @inline get isLinked(): bool {
    return this.next != this;
  }

  /** Harmless on a link that is in no list. */
  @inline unlink(): void {
    const next = this.next;
    const previous = this.previous;
    previous.next = next;
    next.previous = previous;
    this.init();
  }

  @inline linkAfter(previous: Link): void {
    const next = previous.next;
    this.next = next;
    this.previous = previous;
    next.previous = this;
    previous.next = this;
  }
}

/** The head of a list of T, which extends Link. */
export class List<T> extends Link {
  @inline get isEmpty(): bool {
    return this.next == changetype<Link>(this);
  }

  @inline get first(): T | null {
    return this.itemAt(this.next);
  }

  @inline get last(): T | null {
    return this.itemAt(this.previous);
  }

  @inline after(item: T): T | null {
    return this.itemAt(changetype<Link>(item).next);
  }

  @inline prepend(item: T): void {
    changetype<Link>(item).linkAfter(this);
  }

  @inline append(item: T): void {
    changetype<Link>(item).linkAfter(this.previous);
  }

  @inline takeFirst(): T | null {
    const link = this.next;
    if (link == changetype<Link>(this)) return null;
    link.unlink();
    return changetype<T>(link);
  }

  @inline private itemAt(link: Link): T | null {
    return changetype<T | null>(link == changetype<Link>(this) ? 0 : changetype<usize>(link));
  }
}
