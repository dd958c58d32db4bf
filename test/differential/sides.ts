/** The one interpreter, on each of the two kernels. */
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import type { Kernel } from "../../host/index.node.js";
import { compile } from "../support/compile.js";
import type { NativeBuild } from "../support/native.js";
import { type Interpreter, interpreterOver } from "./compare.js";

const BATCH_TIME_LIMIT_MS = 600_000;

export const interpreterSource = fileURLToPath(new URL("interpreter/main.c", import.meta.url));

export function onLinux(build: NativeBuild): Interpreter {
  return interpreterOver(async (input) => (await build.run(input, { timeLimit: BATCH_TIME_LIMIT_MS })).stdout);
}

export async function onWakefd(kernel: Kernel): Promise<Interpreter> {
  const module = await compile(interpreterSource);
  return interpreterOver(async (input) => {
    const child = await kernel.spawn(module, { stderr: "stdout", cwd: "/tmp" });
    const [output] = await Promise.all([text(child.stdout), new Blob([input]).stream().pipeTo(child.stdin)]);
    await child.exited;
    return output;
  });
}
