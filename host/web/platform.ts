import { WakefdError } from "../errors.js";
import type { Platform } from "../runtime/platform.js";

const callbacks: (() => void)[] = [];
let channel: MessageChannel | undefined;

export const webPlatform: Platform = {
  async compile(url) {
    const response = await fetch(url);
    if (!response.ok) throw new WakefdError("ENOENT", `${url} did not load: HTTP ${response.status}`);
    // Not streamed: some static hosts serve .wasm under the wrong type.
    return WebAssembly.compile(await response.arrayBuffer());
  },

  // A message, unlike a timer, is neither clamped nor throttled.
  soon(callback) {
    if (!channel) {
      channel = new MessageChannel();
      channel.port1.onmessage = () => callbacks.shift()?.();
    }
    callbacks.push(callback);
    channel.port2.postMessage(null);
  },
};
