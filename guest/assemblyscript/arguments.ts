/** How the typed calls turn their arguments into what the kernel reads. */

export function addressOf(view: ArrayBufferView | null): usize {
  return view ? view.dataStart : 0;
}

export function cString(text: string): ArrayBuffer {
  return String.UTF8.encode(text, true);
}

/** A null-terminated array of C strings. */
export class StringList {
  /** Keeps them from the collector, which cannot see the pointers. */
  private strings: ArrayBuffer[] = [];
  private pointers: Uint32Array;

  constructor(texts: string[]) {
    this.pointers = new Uint32Array(texts.length + 1);
    for (let index = 0; index < texts.length; index++) {
      this.strings.push(cString(texts[index]));
      this.pointers[index] = changetype<u32>(this.strings[index]);
    }
  }

  get address(): usize {
    return this.pointers.dataStart;
  }
}

export class IoVectors {
  readonly length: i32;
  private words: Uint32Array;

  constructor(views: ArrayBufferView[]) {
    this.length = views.length;
    this.words = new Uint32Array(2 * views.length);
    for (let index = 0; index < views.length; index++) {
      this.words[2 * index] = u32(views[index].dataStart);
      this.words[2 * index + 1] = views[index].byteLength;
    }
  }

  get address(): usize {
    return this.words.dataStart;
  }
}
