import { join } from "node:path";
import { expect, it } from "vitest";
import { Store } from "../../packages/head/src/db/store.ts";
import { newLink, openTab } from "../support/browser.ts";
import { account, eventually, startHead } from "../support/world.ts";
import { median, report, spread, timed } from "./figures.ts";

const EVENTS = 10_000;
const REPLY =
  "It **fails** in `load`, as the log shows:\n\n```python\nfor batch in loader:\n    step(batch)\n```\n\n- one\n- two";

/** A quarter each of thoughts, tool calls, results of 2 kB and replies. */
async function addSession(store: Store, id: string, turnCount: number) {
  await store.transaction(async ({ sessions, turns }) => {
    await sessions.add(
      {
        id,
        name: id,
        machine: "local",
        host: "",
        conversation_id: null,
        path: "/",
        cli: "claude",
        mode: "auto",
        model: null,
      },
      `web:${id}`,
    );
    const session = await sessions.byId(id);
    for (let turn = 0; turn < turnCount; turn++) {
      const events = Array.from({ length: EVENTS / 4 / turnCount }, (_, nth) => [
        { type: "thinking", blockId: `t${nth}`, content: "Let me look. ".repeat(20) },
        { type: "tool_use", toolUseId: `u${nth}`, tool: "Bash", input: { command: "pytest -q" }, summary: "pytest -q" },
        { type: "tool_result", toolUseId: `u${nth}`, content: "a line of its output\n".repeat(100), isError: false },
        { type: "text", blockId: `b${nth}`, content: REPLY },
      ]);
      await turns.addEvents(await turns.addRemote(session, `${id}${turn}`), [...events.flat(), { type: "result" }]);
    }
  });
}

it("opens the dashboard", async () => {
  const user = account();
  const store = await Store.open(join(user.farhandHome, "farhand.db"));
  const shapes = { one: 1, many: 100 };
  for (const [id, turns] of Object.entries(shapes)) await addSession(store, id, turns);
  await store.close();
  await startHead(user);
  const link = await newLink(user);
  const page = await openTab(user);
  const network = await page.context().newCDPSession(page);
  await network.send("Network.enable");
  await network.send("Network.setCacheDisabled", { cacheDisabled: true });
  let bytes = 0;
  network.on("Network.loadingFinished", ({ encodedDataLength }) => (bytes += encodedDataLength));
  await page.goto(link);
  await page.getByText("Not in use").waitFor();
  report(
    "The dashboard's first load, with signing in",
    `${Math.round(bytes / 1000)} kB`,
    "",
    "at most 300 kB",
    bytes < 300_000,
  );

  for (const [id, turns] of Object.entries(shapes)) {
    const samples: number[] = [];
    for (let nth = 0; nth < 10; nth++) {
      await page.goto("about:blank");
      samples.push(
        await timed(async () => [
          await page.goto(new URL(`/#/session/${id}`, link).href),
          await eventually(async () => expect(await page.locator(".is-text").count()).toBeGreaterThan(0)),
        ]),
      );
    }
    report(
      `Opening a session of 10,000 events, in ${turns === 1 ? "one turn" : `${turns} turns`}`,
      spread(samples),
      "",
      "at most 1 s",
      median(samples) < 1000,
    );
  }
});
