import { HAS_SAFEPOINTS, PREPARED_SECTION, PREPARED_VERSION, SCRATCH_PAGES } from "../../host/abi/prepared.js";
import { customSection } from "../../host/wasm/sections.js";
import { flatten, words } from "../../host/wasm/writer.js";
import { wat } from "../prepare/wat.js";

/** The least that passes for `prepare`'s exports. They save no stack: a thread that parked starts afresh. */
const HOOKS = {
  unwind: "(global.set $parked (i32.const 4))",
  unwound:
    "(result i32) (local $size i32) (local.set $size (global.get $parked)) (global.set $parked (i32.const 0)) (local.get $size)",
  rewind: "(param i32 i32)",
  rewound: "",
  set_fuel: "(param i32)",
};

export interface Forgery {
  /** Of memory, the scratch area aside. */
  pages?: number;
  hooks?: Partial<typeof HOOKS>;
}

/** A module that claims to be prepared and to have safepoints, and is just `text`. */
export function forge(text: string, { pages = 1, hooks }: Forgery = {}): Uint8Array<ArrayBuffer> {
  const exported = Object.entries({ ...HOOKS, ...hooks }).map(
    ([name, rest]) => `(func (export "wakefd.${name}") ${rest})`,
  );
  const initial = pages + SCRATCH_PAGES;
  const bytes = wat(`
    (import "wakefd_v1" "memory" (memory ${initial}))
    ${text}
    (global $parked (mut i32) (i32.const 0))
    ${exported.join("\n")}`);
  return flatten([bytes, customSection(PREPARED_SECTION, words([PREPARED_VERSION, HAS_SAFEPOINTS, initial, 65536]))]);
}
