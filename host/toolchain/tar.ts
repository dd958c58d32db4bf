const BLOCK_BYTES = 512;
const utf8 = new TextDecoder();

/** The regular files of a ustar archive, by path. They share `archive`. */
export function readTar(archive: Uint8Array): Map<string, Uint8Array> {
  const files = new Map<string, Uint8Array>();
  for (let header = 0; header < archive.length && archive[header] !== 0; ) {
    const field = (offset: number, length: number) =>
      utf8.decode(archive.subarray(header + offset, header + offset + length)).split("\0")[0];
    const start = header + BLOCK_BYTES;
    const size = Number.parseInt(field(124, 12), 8);
    if (field(156, 1) === "0") files.set(field(0, 100), archive.subarray(start, start + size));
    header = start + Math.ceil(size / BLOCK_BYTES) * BLOCK_BYTES;
  }
  return files;
}
