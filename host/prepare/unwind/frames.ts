import { isNumeric, localGet, zero } from "../../wasm/assembler.js";
import { liveAcrossCalls, members } from "../../wasm/liveness.js";
import { type Func, localTypes, type Module } from "../../wasm/module.js";
import { Op } from "../../wasm/opcodes.js";
import { type Bytes, flatten } from "../../wasm/writer.js";
import type { Context, Local } from "./context.js";
import { checkGrowth } from "./growth.js";
import type { Site } from "./plan.js";

interface Frame {
  /** Undefined if the frame holds something that memory cannot. */
  locals: Local[] | undefined;
  kept: number[];
  exit: Uint8Array;
}

/** What one function saves and restores at each of its sites. */
export class Frames {
  readonly #context: Context;
  readonly #frames = new Map<Site, Frame>();

  /** `keptBySite` has, for each site in order, the locals that hold its last operands. */
  constructor(module: Module, func: Func, context: Context, sites: readonly Site[], keptBySite: readonly number[][]) {
    const live = liveAcrossCalls(func.body);
    const types = localTypes(module, func);
    const leave = [module.types[func.type].results.map(zero), Op.return];
    this.#context = context;
    let bytes = 0;
    for (const [order, site] of sites.entries()) {
      const kept = keptBySite[order];
      const indexes = [...members(live.get(site.start) as bigint), ...kept];
      const storable = !site.holdsException && indexes.every((index) => isNumeric(types[index]));
      const locals = storable ? indexes.map((index) => ({ index, type: types[index] })) : undefined;
      const exit = context.unlessNormal(locals ? [context.saveFrame(locals, site.number), leave] : context.refuse());
      this.#frames.set(site, { locals, kept, exit: flatten(exit) });
      bytes += this.#at(site).exit.length;
      checkGrowth(func, bytes);
    }
  }

  leaveIfUnwinding(site: Site): Bytes {
    return this.#at(site).exit;
  }

  restore(site: Site): Bytes {
    const { locals } = this.#at(site);
    return locals ? this.#context.restoreFrame(locals) : Op.unreachable;
  }

  /** Pushes operands with which to make the call again. Those that were not kept will not be read. */
  operands(site: Site): Bytes {
    const { kept } = this.#at(site);
    return [site.params.slice(0, site.params.length - kept.length).map(zero), kept.map(localGet)];
  }

  #at(site: Site): Frame {
    return this.#frames.get(site) as Frame;
  }
}
