import fc from "fast-check";
import { expect, it } from "vitest";
import { Store } from "../db/store.ts";
import { PageFeed, readPage } from "./page-feed.ts";

const anyAction = fc.constantFrom(
  "prompt",
  "delta",
  "finish",
  "tool",
  "result",
  "end",
  "message",
  "remove",
  "poll",
  "poll",
  "reconnect",
);

it("gives a browser the same entries as a fresh load, wherever its stream was interrupted", async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(anyAction, { minLength: 10, maxLength: 40 }), async (actions) => {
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
      for (const [index, action] of [...actions, "poll"].entries()) {
        const [turn] = await store.turns.unfinished("s");
        const addEvent = (event) => turn && store.turns.addEvents(turn, [event]);
        if (action === "prompt") {
          await store.turns.addPrompt(session, { text: `prompt ${index}` }, { id: "a", name: "Ada" });
        }
        if (action === "delta") await addEvent({ type: "partial", blockId: `b${block}`, content: `w${index} ` });
        if (action === "delta") written += `w${index} `;
        if (/finish|tool|end/.test(action) && written) {
          await addEvent({ type: "text", blockId: `b${block++}`, content: written });
        }
        if (/finish|tool|end/.test(action)) written = "";
        if (action === "tool") {
          await addEvent({ type: "tool_use", toolUseId: `t${++tool}`, tool: "Bash", input: {}, summary: "" });
        }
        if (action === "result") {
          await addEvent({
            type: "tool_result",
            toolUseId: `t${tool}`,
            content: `r${index}`,
            isError: index % 2 === 0,
          });
        }
        if (action === "end") await addEvent({ type: "result" });
        if (action === "message" || action === "remove") {
          await store.pages.put("s", `m${index % 3}`, action === "message" ? { typed: `/m${index}` } : undefined);
        }
        if (action === "reconnect") conversation = new PageFeed(store, "s", cursor);
        const change = action === "poll" ? await conversation.next() : undefined;
        if (change) cursor = conversation.cursor;
        for (const entry of change?.put ?? []) shown.set(entry.key, entry);
        for (const key of change?.drop ?? []) shown.delete(key);
      }
      expect(shown).toEqual(new Map((await readPage(store, "s", {})).put.map((entry) => [entry.key, entry])));
      await store.close();
    }),
  );
});
