import { buildProgram } from "../../host/toolchain/cc.js";
import { parseOptions } from "../../host/toolchain/options.js";

/**
 * The prepared module of a C or C++ source, as `wakefd run` builds it. The toolchain caches it on disk, so a
 * source is compiled once however many test files ask for it.
 */
export function compile(source: string, flags: readonly string[] = ["-O2"]): Promise<Uint8Array> {
  return buildProgram(parseOptions([...flags, source]), { stdout() {}, stderr() {} });
}
