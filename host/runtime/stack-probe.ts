/** The most that a function may return. */
const RESULTS = 1000;
const I32 = 0x7f;
const I64 = 0x7e;

/** A length below 16384, as LEB128. */
const length = (count: number): number[] => [(count & 0x7f) | 0x80, count >> 7];
const sized = (bytes: number[]): number[] => [...length(bytes.length), ...bytes];

/**
 * The kernel's `probe_stack`. An engine checks that a function's whole frame fits before it runs it, and this one's
 * frame has 8 KB of room for the results of a call that is never made:
 *
 *   (func $probe (param $extra i32)
 *     (if (local.get $extra) (then
 *       (if (i32.lt_s (local.get $extra) (i32.const 0)) (then (call_indirect (type $wide) (i32.const 0)) (unreachable)))
 *       (call $probe (i32.sub (local.get $extra) (i32.const 1))))))
 */
export function createStackProbe(): WebAssembly.ExportValue {
  // biome-ignore format: one section a line
  const bytes = [
    0, 0x61, 0x73, 0x6d, 1, 0, 0, 0,
    1, ...sized([2, 0x60, 1, I32, 0, 0x60, 0, ...sized(Array(RESULTS).fill(I64))]),
    3, ...sized([1, 0]),
    4, ...sized([1, 0x70, 0, 1]),
    7, ...sized([1, 1, 0x70, 0, 0]),
    10, ...sized([1, ...sized([
      0, 0x20, 0, 0x04, 0x40,
      0x20, 0, 0x41, 0, 0x48, 0x04, 0x40, 0x41, 0, 0x11, 1, 0, 0x00, 0x0b,
      0x20, 0, 0x41, 1, 0x6b, 0x10, 0, 0x0b, 0x0b,
    ])]),
  ];
  return new WebAssembly.Instance(new WebAssembly.Module(new Uint8Array(bytes))).exports.p;
}
