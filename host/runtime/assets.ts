/** Apart from ../assets.ts, because a bundler copies every file that a module names, used or not. */

export const kernelUrl = (): URL => new URL("../../dist/kernel.wasm", import.meta.url);

/** The module through which the kernel reaches a guest's memory. */
export const accessorUrl = (): URL => new URL("../../dist/accessor.wasm", import.meta.url);
