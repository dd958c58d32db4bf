import { WakefdError } from "../errors.js";

export function missingClang(cause: unknown): WakefdError {
  const message = "compiling C needs the optional package @yowasp/clang: run `npm install --include=optional`";
  return new WakefdError("ERR_MISSING_DEPENDENCY", message, { cause });
}
