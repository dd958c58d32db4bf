/** Clang takes seconds, so it has a Worker of its own. */
import { compile } from "wakefd/compiler";
import type { CompileReply, CompileRequest } from "./messages.js";

self.onmessage = async ({ data: { fileName, source }, ports: [port] }: MessageEvent<CompileRequest>) => {
  const reply = (message: CompileReply): void => port.postMessage(message);
  const onProgress = (loadedBytes: number, totalBytes: number) => reply({ type: "progress", loadedBytes, totalBytes });
  try {
    const compiled = await compile({ [fileName]: source }, { flags: ["-O2", "-Wall"], onProgress });
    reply({ type: "compiled", compiled });
  } catch (error) {
    const { code, message } = error as Error & { code: string };
    reply({ type: "failed", code, message });
  }
};
