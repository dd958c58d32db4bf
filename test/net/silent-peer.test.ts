import { once } from "node:events";
import { connect } from "node:net";
import { buffer } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { Bridges } from "../../host/node/bridges.js";
import type { RealmNetwork } from "../../host/runtime/realm-network.js";
import { testKernel } from "../support/kernel.js";
import { lineReader, peer } from "./support.js";

const NEVER = 2 ** 30;

test.each([
  ["closed its socket", "flood-and-stay", { afterClose: 20, afterEnd: NEVER }],
  ["ended", "flood", { afterClose: NEVER, afterEnd: 20 }],
])("a client that reads nothing is let go once the guest has %s", async (_, action, patience) => {
  let bridges!: Bridges;
  let port = 0;
  const prepareNetwork = async (network: RealmNetwork) => {
    bridges = new Bridges(network, patience);
    port = await bridges.publish({ host: "127.0.0.1", port: 0 }, 80);
  };
  const kernel = await testKernel();
  const child = await kernel.spawn(peer, { args: ["peer", "listen", "127.0.0.1", "80", action], prepareNetwork });
  const nextLine = lineReader(child.stdout);
  await nextLine();
  const client = connect(port, "127.0.0.1");
  onTestFinished(() => void client.destroy());
  await once(client, "connect");

  const sent = Number((await nextLine()).split(" ")[1]);
  await bridges.drained();
  expect((await buffer(client).catch(() => "")).length).toBeLessThan(sent);
  await child.stdin.close().catch(() => {});
  await child.finished;
});
