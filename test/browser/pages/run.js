/** Plain JavaScript, so that every engine can load it as it is. */

const TIME_LIMIT_MS = 120_000;

export async function fetchModule(url) {
  const response = await fetch(url);
  if (!response.ok) throw new Error(await response.text());
  return response.arrayBuffer();
}

/** Runs the module at `url` with empty input, on a kernel of its own. */
export async function run(createKernel, url, args = ["/bin/program"]) {
  const module = await fetchModule(url);
  const kernel = await createKernel();
  const timer = setTimeout(() => kernel.dispose(), TIME_LIMIT_MS);
  try {
    const child = await kernel.spawn(module, { args });
    await child.stdin.close();
    const text = (stream) => new Response(stream).text();
    const [stdout, stderr, status] = await Promise.all([text(child.stdout), text(child.stderr), child.exited]);
    return { stdout, stderr: stderr + (status.reason ?? ""), code: status.code, signal: status.signal };
  } finally {
    clearTimeout(timer);
    kernel.dispose();
  }
}

/** Works for ../engine.ts until it has no more to run. */
export async function takeJobs(origin, perform) {
  for (let outcome = null; ; ) {
    const job = await (await fetch(`${origin}/next`, { method: "POST", body: JSON.stringify(outcome) })).json();
    if (!job) return;
    outcome = await perform(job).catch((error) => ({ stderr: `${error}\n${error.stack}` }));
  }
}
