/** Linux's calls, constants and structs for AssemblyScript 0.19 and later. See docs/assemblyscript.md. */
export * from "../../dist/assemblyscript/calls";
export * from "../../dist/assemblyscript/constants";
export * from "./helpers";
export * from "./lists";
export * from "./socket-address";
export * from "./structs";

// The C headers take these from wasi-libc.
export const SEEK_SET = 0;
export const SEEK_CUR = 1;
export const SEEK_END = 2;
