// Runs plugins side by side, each under limits. Usage: node host.mjs [--virtual-time] PLUGIN.wasm...
//
// A plugin gets a socket as descriptor 3. It sends one message every 20 ms, which says how many microseconds late it
// is, and ends when the host has no more to say.
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { parseArgs } from "node:util";
import { createKernel } from "wakefd";

const BEATS = 25;

const { values, positionals } = parseArgs({ options: { "virtual-time": { type: "boolean" } }, allowPositionals: true });
const kernel = await createKernel({
  clock: values["virtual-time"] ? "virtual" : "real",
  limits: { memory: 32 * 2 ** 20, cpuTime: 300, processes: 1 },
  syscalls: [
    "read",
    "write",
    "writev",
    "clock_gettime",
    "timerfd_create",
    "timerfd_settime",
    "epoll_create1",
    "epoll_ctl",
    "epoll_wait",
  ],
});

async function start(path) {
  const [socket, theirs] = kernel.socketPair({ messages: true });
  const child = await kernel.spawn(readFileSync(path), { descriptors: { 3: theirs }, stderr: "stdout" });
  theirs.close();
  return { name: basename(path, ".wasm"), socket, child };
}

async function supervise({ name, socket, child }) {
  const output = new Response(child.stdout).text();
  const lateness = [];
  // The first message tells it to begin, so that no plugin counts the time that others take to load.
  await socket.write("begin");
  for await (const message of socket) {
    if (lateness.push(Number(new TextDecoder().decode(message)) / 1000) === BEATS) break;
  }
  socket.shutdown();
  const { code, reason } = await child.exited;
  socket.close();

  for (const line of (await output).split("\n").filter(Boolean)) console.log(`${name} says: ${line}`);
  if (code !== 0) console.log(`${name} was stopped: ${reason ?? `exit code ${code}`}`);
  else console.log(`${name} kept ${lateness.length} beats, at worst ${Math.max(...lateness).toFixed(1)} ms late`);
}

const plugins = await Promise.all(positionals.map(start));
await Promise.all(plugins.map(supervise));
kernel.dispose();
