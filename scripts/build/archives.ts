/** Writers for the two kinds of archive that the SDK ships in. Neither records a time, so builds repeat exactly. */

export type Members = readonly (readonly [name: string, contents: Uint8Array])[];

const padding = (length: number, unit: number, fill: number | string) =>
  Buffer.alloc((unit - (length % unit)) % unit, fill);

/** A static library with BSD-style names. It has no index: wasm-ld reads the members' own symbols. */
export function ar(members: Members): Buffer {
  const parts = members.flatMap(([name, contents]) => {
    const nameBytes = Buffer.byteLength(name);
    const size = nameBytes + contents.length;
    const fields = [`#1/${nameBytes}`.padEnd(16), "0".padEnd(12), "0".padEnd(6), "0".padEnd(6), "644".padEnd(8)];
    return [Buffer.from(`${fields.join("")}${String(size).padEnd(10)}\`\n${name}`), contents, padding(size, 2, "\n")];
  });
  return Buffer.concat([Buffer.from("!<arch>\n"), ...parts]);
}

export function tar(members: Members): Buffer {
  const parts = members.flatMap(([name, contents]) => {
    if (Buffer.byteLength(name) > 100) throw new Error(`${name} is too long a name for tar`);
    const header = Buffer.alloc(512);
    header.write(name, 0);
    header.write("0000644", 100);
    header.write(contents.length.toString(8).padStart(11, "0"), 124);
    header.write(`${" ".repeat(8)}0`, 148);
    header.write("ustar\x0000", 257);
    const checksum = header.reduce((sum, byte) => sum + byte);
    header.write(`${checksum.toString(8).padStart(6, "0")}\0`, 148);
    return [header, contents, padding(contents.length, 512, 0)];
  });
  return Buffer.concat([...parts, Buffer.alloc(1024)]);
}
