import type { Compiled } from "wakefd/compiler";

export interface CompileRequest {
  fileName: string;
  source: string;
}

export type CompileReply =
  | { type: "progress"; loadedBytes: number; totalBytes: number }
  | { type: "compiled"; compiled: Compiled }
  | { type: "failed"; code: string; message: string };
