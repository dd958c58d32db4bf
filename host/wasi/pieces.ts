/** Cuts a range at multiples of `size`. `start` is the offset in the piece and `done` the offset in the range. */
export function* piecesOf(
  offset: number,
  count: number,
  size: number,
): Generator<[index: number, start: number, done: number, length: number]> {
  for (let done = 0; done < count; ) {
    const start = (offset + done) % size;
    const length = Math.min(size - start, count - done);
    yield [Math.floor((offset + done) / size), start, done, length];
    done += length;
  }
}
