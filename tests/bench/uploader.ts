// The head's own machine side, in a process of its own, since no chat platform gives a bot a file this large.
// It uploads each path that it is given, and says when that is done.
import { randomUUID } from "node:crypto";
import { createInterface } from "node:readline";
import { TERMINAL_USER, withFleet } from "../../packages/head/src/cli/offline.ts";
import { loadConfig } from "../../packages/head/src/runtime/config.ts";

await withFleet(loadConfig(undefined), async (fleet) => {
  const machine = fleet.get("box", TERMINAL_USER);
  const connection = await machine.connect();
  console.log("done");
  for await (const path of createInterface({ input: process.stdin })) {
    await machine.upload(connection, path, { id: randomUUID(), name: "file", poolBytes: 2 ** 31 });
    console.log("done");
  }
});
