import eventfdForkModule from "../examples/eventfd-fork.c?prebuilt";
import eventfdFork from "../examples/eventfd-fork.c?raw";
import httpServerModule from "../examples/http-server.c?prebuilt";
import httpServer from "../examples/http-server.c?raw";
import levelVsEdgeModule from "../examples/level-vs-edge.c?prebuilt";
import levelVsEdge from "../examples/level-vs-edge.c?raw";
import pingPongModule from "../examples/ping-pong.c?prebuilt";
import pingPong from "../examples/ping-pong.c?raw";
import signalfdModule from "../examples/signalfd.c?prebuilt";
import signalfd from "../examples/signalfd.c?raw";
import threadsModule from "../examples/threads.c?prebuilt";
import threads from "../examples/threads.c?raw";
import timersModule from "../examples/timers.c?prebuilt";
import timers from "../examples/timers.c?raw";
import type { Program } from "./program.js";

function built(fileName: string, source: string, url: string): Pick<Program, "fileName" | "source" | "module"> {
  async function module(): Promise<ArrayBuffer> {
    const response = await fetch(url);
    if (!response.ok) throw new Error(`${url} did not load: HTTP ${response.status}`);
    return response.arrayBuffer();
  }
  return { fileName, source, module };
}

export const EXAMPLES: readonly Program[] = [
  {
    title: "eventfd and fork",
    hint: "Three children write to one eventfd. Watch its count add up while the parent dawdles.",
    ...built("eventfd-fork.c", eventfdFork, eventfdForkModule),
  },
  {
    title: "Level and edge",
    hint: "Type a line in the terminal. The edge-triggered pipe leaves the ready list with bytes still in it.",
    ...built("level-vs-edge.c", levelVsEdge, levelVsEdgeModule),
  },
  {
    title: "Timers",
    hint: "This takes an hour. Switch on virtual time, and it takes a moment.",
    ...built("timers.c", timers, timersModule),
  },
  {
    title: "signalfd",
    hint: "Send USR1 to start a child. Send STOP, then a few more, then CONT, to see signals wait and merge.",
    ...built("signalfd.c", signalfd, signalfdModule),
  },
  {
    title: "Threads",
    hint: "Three threads count primes. Show the last second of the timeline to see them take turns.",
    ...built("threads.c", threads, threadsModule),
  },
  {
    title: "HTTP server",
    hint: "An edge-triggered server. Send it a request from under the terminal, for / or /hello.txt.",
    ...built("http-server.c", httpServer, httpServerModule),
    arguments: "/www",
    files: {
      "/www/index.html": "<h1>Served by a guest</h1>\n",
      "/www/hello.txt": "Hello from sendfile.\n",
    },
  },
  {
    title: "Flood",
    hint: "Two processes wake each other without a pause, and every call is traced. Ctrl-C ends them.",
    ...built("ping-pong.c", pingPong, pingPongModule),
  },
];
