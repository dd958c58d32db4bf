import { createKernel } from "/wakefd/index.js";
import { run } from "./run.js";

self.onmessage = ({ data: url, ports: [reply] }) =>
  run(createKernel, url).then(
    (outcome) => reply.postMessage(outcome),
    (error) => reply.postMessage({ stderr: error.stack }),
  );
