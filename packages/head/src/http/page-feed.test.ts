import fc from "fast-check";
import { expect, it } from "vitest";
import { Store } from "../db/store.ts";
import { PageFeed, readPage } from "./page-feed.ts";

const move = fc.constantFrom(
  "prompt",
  "delta",
  "finish",
  "tool",
  "result",
  "end",
  "message",
  "remove",
  "look",
  "look",
  "reconnect",
);

it("leaves a browser with what a new one would get, wherever its stream was cut", async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(move, { minLength: 10, maxLength: 40 }), async (moves) => {
      const store = await Store.open(":memory:");
      await store.sessions.add(
        {
          id: "s",
          name: "s",
          machine: "m",
          host: "",
          conversation_id: null,
          path: "/",
          cli: "c",
          mode: "auto",
          model: null,
        },
        "web:s",
      );
      const session = await store.sessions.byId("s");
      const shown = new Map();
      let conversation = new PageFeed(store, "s", undefined);
      let cursor: string | undefined;
      let block = 0;
      let tool = 0;
      let written = "";
      for (const [nth, each] of [...moves, "look"].entries()) {
        const [turn] = await store.turns.unfinished("s");
        const happen = (event) => turn && store.turns.addEvents(turn, [event]);
        if (each === "prompt") {
          await store.turns.addPrompt(session, { text: `prompt ${nth}` }, { id: "a", name: "Ada" });
        }
        if (each === "delta") await happen({ type: "partial", blockId: `b${block}`, content: `w${nth} ` });
        if (each === "delta") written += `w${nth} `;
        if (/finish|tool|end/.test(each) && written) {
          await happen({ type: "text", blockId: `b${block++}`, content: written });
        }
        if (/finish|tool|end/.test(each)) written = "";
        if (each === "tool") {
          await happen({ type: "tool_use", toolUseId: `t${++tool}`, tool: "Bash", input: {}, summary: "" });
        }
        if (each === "result") {
          await happen({ type: "tool_result", toolUseId: `t${tool}`, content: `r${nth}`, isError: nth % 2 === 0 });
        }
        if (each === "end") await happen({ type: "result" });
        if (each === "message" || each === "remove") {
          await store.pages.put("s", `m${nth % 3}`, each === "message" ? { typed: `/m${nth}` } : undefined);
        }
        if (each === "reconnect") conversation = new PageFeed(store, "s", cursor);
        const change = each === "look" ? await conversation.next() : undefined;
        if (change) cursor = conversation.cursor;
        for (const entry of change?.put ?? []) shown.set(entry.key, entry);
        for (const key of change?.drop ?? []) shown.delete(key);
      }
      expect(shown).toEqual(new Map((await readPage(store, "s", {})).put.map((entry) => [entry.key, entry])));
      await store.close();
    }),
  );
});
