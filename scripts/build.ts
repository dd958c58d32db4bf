/** `npm run build [-- STEP...]`: builds what is stale, or only the named steps. */
import { assemblyScriptBindings } from "./build/assemblyscript-bindings.js";
import { bundle } from "./build/bundle.js";
import { cPrototypes } from "./build/c-prototypes.js";
import { sdk } from "./build/sdk.js";
import { kernel } from "./build/kernel.js";
import { runIfStale } from "./build/step.js";
import { types } from "./build/types.js";

const steps = [kernel, cPrototypes, sdk, assemblyScriptBindings, bundle, types];
const wanted = process.argv.slice(2);

for (const step of steps) {
  if (wanted.length === 0 || wanted.includes(step.name)) await runIfStale(step);
}
