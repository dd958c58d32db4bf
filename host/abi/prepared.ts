/** Names and sizes of the prepared format, shared by `prepare` and the runtime. See docs/prepared-format.md. */

export const ABI_MODULE = "wakefd_v1";
export const WASI_MODULE = "wasi_snapshot_preview1";

export const PREPARED_SECTION = "wakefd.prepared";
export const PREPARED_VERSION = 1;
export const HAS_SAFEPOINTS = 1;

export const PAGE_BYTES = 65536;
/** Pages at the top of memory that the guest's own code does not see; the call stack unwinds into them. */
export const SCRATCH_PAGES = 32;
/** Reserved at the start of the scratch area; the context follows. */
export const SCRATCH_HEADER_BYTES = 8;

/** What `prepare` adds to a module's exports. */
export interface PreparedExports {
  "wakefd.unwind"(): void;
  "wakefd.unwound"(): number;
  "wakefd.rewind"(contextBytes: number, loadGlobals: number): void;
  "wakefd.rewound"(): void;
  "wakefd.set_fuel"(fuel: number): void;
  "wakefd.start"?(): void;
}
