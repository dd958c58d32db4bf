import { isNumeric, localGet, zero } from "../../wasm/assembler.js";
import { liveAcrossCalls, members } from "../../wasm/liveness.js";
import { type Func, localTypes, type Module } from "../../wasm/module.js";
import { Op } from "../../wasm/opcodes.js";
import { type Bytes, flatten } from "../../wasm/writer.js";
import type { Context, Local } from "./context.js";
import type { Site } from "./plan.js";

/** What one function saves and restores at each of its sites. The arrays go by the number of the site. */
export class Frames {
  readonly #context: Context;
  readonly #kept: readonly number[][];
  /** Undefined where the frame holds something that memory cannot. */
  readonly #locals: (Local[] | undefined)[];
  readonly #exits: Uint8Array[];

  /** `kept` has the locals that hold each site's last operands. */
  constructor(module: Module, func: Func, context: Context, sites: readonly Site[], kept: readonly number[][]) {
    const live = liveAcrossCalls(func.body);
    const types = localTypes(module, func);
    const leave = [module.types[func.type].results.map(zero), Op.return];
    this.#context = context;
    this.#kept = kept;
    this.#locals = sites.map((site) => {
      const indexes = [...members(live.get(site.start) as bigint), ...kept[site.number]];
      const storable = !site.holdsException && indexes.every((index) => isNumeric(types[index]));
      return storable ? indexes.map((index) => ({ index, type: types[index] })) : undefined;
    });
    this.#exits = this.#locals.map((locals, site) =>
      flatten(context.unlessNormal(locals ? [context.saveFrame(locals, site), leave] : context.refuse())),
    );
  }

  leaveIfUnwinding(site: Site): Bytes {
    return this.#exits[site.number];
  }

  restore(site: Site): Bytes {
    const locals = this.#locals[site.number];
    return locals ? this.#context.restoreFrame(locals) : Op.unreachable;
  }

  /** Pushes operands with which to make the call again. Those that were not kept will not be read. */
  operands(site: Site): Bytes {
    const kept = this.#kept[site.number];
    return [site.params.slice(0, site.params.length - kept.length).map(zero), kept.map(localGet)];
  }
}
