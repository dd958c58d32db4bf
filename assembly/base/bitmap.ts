/**
 * A view of a bitmap that finds a clear bit without reading full words.
 *
 *   | capacity / 64 words of bits | one bit for each of those words, set if it is full |
 */
export class Bitmap {
  private words: usize;
  /** A multiple of 64. */
  capacity: u32;

  static bytesFor(capacity: u32): usize {
    return (capacity >> 3) + (((capacity + 4095) >> 12) << 3);
  }

  /** Lays the view over zeroed bytes. */
  attach(words: usize, capacity: u32): void {
    this.words = words;
    this.capacity = capacity;
  }

  set(index: u32): void {
    if (setBit(this.words, index) == u64.MAX_VALUE) setBit(this.summary, index >> 6);
  }

  clear(index: u32): void {
    clearBit(this.words, index);
    clearBit(this.summary, index >> 6);
  }

  /** The lowest clear bit at or above `start`. Bits past the capacity are clear. */
  firstClear(start: u32): u32 {
    if (start >= this.capacity) return start;
    const clear = clearBitsFrom(this.words, start);
    if (clear) return start + u32(ctz(clear));
    const wordCount = this.capacity >> 6;
    for (let word = (start >> 6) + 1; word < wordCount; word = (word | 63) + 1) {
      const notFull = clearBitsFrom(this.summary, word);
      if (notFull) return this.firstClear((word + u32(ctz(notFull))) << 6);
    }
    return this.capacity;
  }

  @inline private get summary(): usize {
    return this.words + (this.capacity >> 3);
  }
}

function wordAt(words: usize, index: u32): usize {
  return words + ((index >> 6) << 3);
}

function setBit(words: usize, index: u32): u64 {
  const word = load<u64>(wordAt(words, index)) | (u64(1) << u64(index));
  store<u64>(wordAt(words, index), word);
  return word;
}

function clearBit(words: usize, index: u32): void {
  store<u64>(wordAt(words, index), load<u64>(wordAt(words, index)) & ~(u64(1) << u64(index)));
}

/** The clear bits of the word that holds `index`, from `index` up, shifted down to bit 0. */
function clearBitsFrom(words: usize, index: u32): u64 {
  return ~load<u64>(wordAt(words, index)) >> u64(index);
}
