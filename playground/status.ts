import { byId } from "./dom.js";

export type Phase = "busy" | "running" | "ended" | "failed";

const status = byId("status");
const progress = byId<HTMLProgressElement>("progress");

export function showStatus(phase: Phase, text: string): void {
  document.body.dataset.phase = phase;
  if (status.textContent !== text) status.textContent = text;
  progress.hidden = true;
  byId<HTMLFieldSetElement>("signals").disabled = phase !== "running";
  byId<HTMLButtonElement>("stop").disabled = phase !== "running" && phase !== "busy";
}

export function showDownload(loadedBytes: number, totalBytes: number): void {
  const isDone = loadedBytes >= totalBytes;
  showStatus("busy", isDone ? "Compiling" : `Downloading clang, ${Math.round(totalBytes / 1e6)} MB`);
  Object.assign(progress, { hidden: isDone, max: totalBytes, value: loadedBytes });
}
