import { WakefdError } from "../errors.js";

export function missingClang(cause: unknown): WakefdError {
  // A browser rejects with a TypeError, and there it is the page or the network that is at fault.
  const detail = cause instanceof TypeError ? cause.message : "run `npm install --include=optional`";
  const message = `compiling C needs the optional package @yowasp/clang: ${detail}`;
  return new WakefdError("ERR_MISSING_DEPENDENCY", message, { cause });
}
