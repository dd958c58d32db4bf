/** `wakefd/compiler`. */
export { type Compiled, type CompileOptions, compile } from "./toolchain/compile.js";
