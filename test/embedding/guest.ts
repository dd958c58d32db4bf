import { fileURLToPath } from "node:url";
import { compile } from "../support/compile.js";

export const guestPath = (name) => fileURLToPath(new URL(`guests/${name}`, import.meta.url));
export const command = (name) => compile(guestPath(name));
export const reactor = (name) => compile(guestPath(name), ["-O2", "-mexec-model=reactor"]);
export const decode = (bytes) => bytes && new TextDecoder().decode(bytes);
