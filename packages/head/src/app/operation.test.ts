import { expect, it, vi } from "vitest";
import { ADA, CHAT, createServices } from "../../../../tests/support/services.ts";
import { createOperationContext } from "./operation.ts";

async function setUp(actor, run = async () => "result") {
  const services = await createServices();
  const operation = {
    adminOnly: "remove a machine",
    audit: { action: "remove", details: (input) => input },
    run: vi.fn(run),
  };
  const { call } = createOperationContext(services, { actor, chat: CHAT });
  return { call, operation, auditLog: () => services.store.audit.last(10) };
}

const ADMIN = { ...ADA, isAdmin: true };

it("refuses an admin's operation to anyone else, and audits the refusal", async () => {
  const { call, operation, auditLog } = await setUp(ADA);
  await expect(call(operation, { name: "m" })).rejects.toMatchObject({ code: "admin_only" });
  expect(operation.run).not.toHaveBeenCalled();
  expect(await auditLog()).toMatchObject([{ user: ADA.id, action: "remove", outcome: "admin_only" }]);
});

it("audits a call with its secrets masked", async () => {
  const { call, operation, auditLog } = await setUp(ADMIN);
  expect(await call(operation, { name: "hunter_two" })).toBe("result");
  expect(await auditLog()).toMatchObject([{ chat: CHAT, details: { name: "[secret]" }, outcome: "done" }]);
});

it("checks access again when one operation calls another", async () => {
  const { call, operation } = await setUp(ADA);
  const outer = { run: (context) => context.call(operation, {}) };
  await expect(call(outer, {})).rejects.toMatchObject({ code: "admin_only" });
});
