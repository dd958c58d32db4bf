/** What the entry points for Node and for the web both export. */
export type { SignalName } from "./abi/signals.js";
export type * from "./embed/api.js";
export { WakefdError } from "./errors.js";
export { createFileSystem } from "./files/gateway.js";
export type { FileSystem, FileSystemOptions, MountSource } from "./files/options.js";
export type { Connection, Listener, Service, SocketAddress } from "./net/types.js";
export type { Child, ExitStatus, Kernel, KernelOptions, Reactor, SpawnOptions, Terminal } from "./runtime/api.js";
export type { Limits } from "./runtime/limits.js";
export type { ProgramSource } from "./runtime/program.js";
export type { Crash } from "./runtime/trap.js";
export type * from "./inspect/snapshot.js";
export type * from "./trace/events.js";
