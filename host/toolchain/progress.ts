/** Shows on a terminal what is going on, and then erases it. The compiler holds the thread, so nothing can move. */
export async function withProgress<T>(activity: string, work: () => Promise<T>): Promise<T> {
  const { stderr, env } = process;
  if (!stderr.isTTY || env.TERM === "dumb") return work();
  const eraseLine = "\r\x1b[K";
  stderr.write(eraseLine + `wakefd: ${activity}...`.slice(0, (stderr.columns || 80) - 1));
  try {
    return await work();
  } finally {
    stderr.write(eraseLine);
  }
}
