import { expect, it, vi } from "vitest";
import { ADA, CHAT, createServices } from "../../../../tests/support/services.ts";
import { StoreError } from "../db/health.ts";
import { createSession } from "./create.ts";

it("marks a start that a full disk has cut short as failed, once the disk has room", async () => {
  const services = await createServices({ config: { skills: {} }, runtime: {} });
  const { store } = services;
  const full = new StoreError("full", "here", undefined);
  vi.spyOn(store.audit, "add").mockRejectedValueOnce(full);
  vi.spyOn(store.sessionStarts, "markFailed").mockRejectedValueOnce(full);
  const machine = { name: "m", connect: async () => ({ health: {} }), call: async () => ({ agents: [] }) };

  const start = createSession({ ...services, actor: ADA, chat: CHAT }, machine, { path: "/p", mode: "code" });
  await expect(start).rejects.toBe(full);
  const [id] = await store.sessionStarts.ids();
  await vi.waitFor(async () => expect(await store.sessionStarts.byId(id)).toMatchObject({ failed: 1 }), 30_000);
});
