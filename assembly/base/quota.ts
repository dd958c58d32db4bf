/** A count with a ceiling. It fits a `u64` field. */
export class Quota {
  used: u32;
  limit: u32;

  /** Counts one more, unless the ceiling is reached. */
  take(): bool {
    if (this.used >= this.limit) return false;
    this.used++;
    return true;
  }

  giveBack(): void {
    this.used--;
  }
}
