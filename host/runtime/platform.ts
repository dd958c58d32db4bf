/** What differs between Node and the web. */
export interface Platform {
  compile(url: URL): Promise<WebAssembly.Module>;
  /** Runs a callback in a task of its own, with no minimum delay. */
  soon(callback: () => void): void;
  /** Blocks for less than a millisecond, which no timer can do. It may end early. Absent where a thread may not block. */
  nap?(milliseconds: number): void;
}
