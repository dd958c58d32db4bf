/** `npm run build [-- STEP...]`: builds what is stale, or only the named steps. */
import { assemblyScriptBindings } from "./build/assemblyscript-bindings.js";
import { bundle } from "./build/bundle.js";
import { cPrototypes } from "./build/c-prototypes.js";
import { kernel } from "./build/kernel.js";
import { sdk } from "./build/sdk.js";
import { runIfStale, type Step } from "./build/step.js";
import { types } from "./build/types.js";

const wanted = process.argv.slice(2);

async function inTurn(...steps: Step[]): Promise<void> {
  for (const step of steps) if (wanted.length === 0 || wanted.includes(step.name)) await runIfStale(step);
}

await Promise.all([inTurn(kernel), inTurn(cPrototypes, sdk, assemblyScriptBindings, bundle, types)]);
