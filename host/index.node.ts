import { nodePlatform } from "./node/platform.js";
import type { Kernel, KernelOptions } from "./runtime/api.js";
import { RunningKernel } from "./runtime/kernel.js";

export { hostDirectory } from "./node/host-directory.js";
export * from "./public.js";

export function createKernel(options?: KernelOptions): Promise<Kernel> {
  return RunningKernel.create(nodePlatform, options);
}
