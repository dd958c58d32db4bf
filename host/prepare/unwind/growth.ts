/** Unwinding code can grow as the square of a function's size, so a small module could take all the host's memory. */
import { WakefdError } from "../../errors.js";
import type { Func, Module } from "../../wasm/module.js";

/** No engine takes a larger function. */
const MOST_FUNCTION_BYTES = 7_654_321;
/** Real modules grow about threefold. */
const MOST_GROWTH = 32;
/** The time and memory that a function's analysis takes grow with its size times its locals. */
const MOST_WORK = 2 ** 32;

function tooLarge(func: Func): WakefdError {
  const name = func.name === undefined ? "a function" : `the function ${func.name}`;
  return new WakefdError("EFBIG", `${name} is too large to prepare; build it with -O1 or more`);
}

export function checkWork(func: Func): void {
  if (func.body.length * func.locals.length > MOST_WORK) throw tooLarge(func);
}

/** `bytes` is what has been written so far for one copy of `func`. */
export function checkGrowth(func: Func, bytes: number): void {
  if (bytes > MOST_FUNCTION_BYTES) throw tooLarge(func);
}

/** Returns a function to tell of all the code that is written for the module. */
export function watchGrowth({ functions }: Module): (func: Func, bytes: number) => void {
  let left = functions.reduce((sum, { body }) => sum + MOST_GROWTH * body.length, 2 * MOST_FUNCTION_BYTES);
  return (func, bytes) => {
    left -= bytes;
    if (left < 0) throw tooLarge(func);
  };
}
