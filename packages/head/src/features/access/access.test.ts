import { expect, it, onTestFinished, vi } from "vitest";
import { Store } from "../../db/store.ts";
import { admit } from "../../engine/admission.ts";
import { Pairing } from "./pairing.ts";

const PLACES = {
  private: { id: "1", isPrivate: true },
  listed: { id: "-5", isPrivate: false },
  topic: { id: "-5/9", parentId: "-5", isPrivate: false },
  other: { id: "-6", isPrivate: false },
};

it.each([
  ["nothing is listed", {}, undefined, []],
  ["the user is listed", { allowed_users: ["1"] }, undefined, ["private", "listed", "topic", "other"]],
  [
    "the user and a chat are listed",
    { allowed_users: ["1"], allowed_chats: ["-5"] },
    undefined,
    ["private", "listed", "topic"],
  ],
  ["someone else and a chat are listed", { allowed_users: ["2"], allowed_chats: ["-5"] }, undefined, []],
  ["only a chat is listed", { allowed_chats: ["-5"] }, undefined, ["listed", "topic"]],
  ["only someone else is an admin", { admin_users: ["2"] }, undefined, []],
  [
    "the user is an admin",
    { admin_users: ["1"], allowed_users: ["2"], allowed_chats: ["-5"] },
    undefined,
    ["private", "listed", "topic"],
  ],
  ["the user is paired", { allowed_users: ["2"] }, { is_admin: 0 }, ["private", "listed", "topic", "other"]],
])("decides where to admit a user when %s", (_case, lists, paired, expected) => {
  const platform = { name: "p", access: { allowed_users: [], allowed_chats: [], admin_users: [], ...lists } };
  const admitted = Object.entries(PLACES).filter(([, chat]) =>
    admit(platform, { chat, user: { id: "1", name: "Ada" } }, paired),
  );
  expect(admitted.map(([place]) => place)).toEqual(expected);
});

it("accepts a pairing code for an hour, and an admin code only until the next one is made", async () => {
  vi.useFakeTimers();
  onTestFinished(() => {
    vi.useRealTimers();
  });
  const pairing = new Pairing(await Store.open(":memory:"));
  const admin = { id: "p:1", name: "Ada", isAdmin: true };
  const user = { id: "p:2", name: "Ben" };
  const replaced = await pairing.issue();
  const current = await pairing.issue();
  const early = await pairing.issue(admin);
  const late = await pairing.issue(admin);
  await expect(pairing.redeem(replaced, user, "p:1")).rejects.toThrow("wrong");
  expect(await pairing.redeem(current, admin, "p:1")).toEqual({ isAdmin: true });
  vi.advanceTimersByTime(59 * 60_000);
  expect(await pairing.redeem(early.replace("-", " ").toLowerCase(), user, "p:1")).toEqual({ isAdmin: false });
  vi.advanceTimersByTime(60_000);
  await expect(pairing.redeem(late, user, "p:1")).rejects.toThrow("expired");
});
