/** The least host that can run a prepared module, written from docs/prepared-format.md alone. */
import { PAGE_BYTES, PREPARED_SECTION, SCRATCH_HEADER_BYTES, SCRATCH_PAGES } from "../../host/abi/prepared.js";

export function readMark(bytes) {
  const [section] = WebAssembly.Module.customSections(new WebAssembly.Module(bytes), PREPARED_SECTION);
  const [version, flags, initial, maximum] = new Uint32Array(section);
  return { version, flags, initial, maximum };
}

/** An import that is not given throws when it is called. */
export function linkImports(module, find) {
  const imports = {};
  for (const { module: from, name } of WebAssembly.Module.imports(module)) {
    imports[from] ??= {};
    imports[from][name] =
      find(name) ??
      (() => {
        throw new Error(`unexpected call of ${name}`);
      });
  }
  return imports;
}

export class Machine {
  safepoints = 0;
  suspensions = 0;
  /** The arguments of the import that unwound, until it has been called again. */
  #suspended;

  /** With `suspend`, every import unwinds the stack, and does its work when the stack has been rewound. */
  constructor(bytes, { imports = {}, fuel = 200_000, suspend = false } = {}) {
    const { initial, maximum } = readMark(bytes);
    this.memory = new WebAssembly.Memory({ initial, maximum });
    const safepoint = () => {
      this.safepoints++;
      return fuel;
    };
    const module = new WebAssembly.Module(bytes);
    const given = { safepoint, memory: this.memory, ...imports };
    const find = (name) => (suspend && typeof given[name] === "function" ? this.#suspending(given[name]) : given[name]);
    this.exports = new WebAssembly.Instance(module, linkImports(module, find)).exports;
  }

  get scratch() {
    return new Uint8Array(this.memory.buffer, this.memory.buffer.byteLength - SCRATCH_PAGES * PAGE_BYTES);
  }

  run(name, ...args) {
    for (;;) {
      const result = this.exports[name](...args);
      const context = this.takeContext();
      if (!context) return result;
      this.suspensions++;
      this.rewind(context);
    }
  }

  /** Leaves rubbish behind, so that a rewind can rely on nothing but the context. */
  takeContext() {
    const size = this.exports["wakefd.unwound"]();
    if (size === 0) return undefined;
    const context = this.scratch.slice(SCRATCH_HEADER_BYTES, SCRATCH_HEADER_BYTES + size);
    this.scratch.fill(0xa5, 0, SCRATCH_HEADER_BYTES + size);
    return context;
  }

  rewind(context, loadGlobals = true) {
    this.scratch.set(context, SCRATCH_HEADER_BYTES);
    this.exports["wakefd.rewind"](context.length, Number(loadGlobals));
  }

  #suspending(work) {
    return (...args) => {
      if (!this.#suspended) {
        this.#suspended = args;
        this.exports["wakefd.unwind"]();
        // Converts to any type of number.
        return "0";
      }
      if (String(args) !== String(this.#suspended)) throw new Error(`rewound with ${args}, not ${this.#suspended}`);
      this.#suspended = undefined;
      this.exports["wakefd.rewound"]();
      return work(...args);
    };
  }
}
