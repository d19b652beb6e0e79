import { expect, it } from "vitest";
import { publicFailure } from "../chat/public.ts";
import { Refusal } from "./daemon-client.ts";
import { ABOUT_THE_MACHINE, nameMachine } from "./name-machine.ts";

it("replaces the words for the machine with its name", () => {
  const text = { message: "This machine has no git.", next: "Install git on this machine." };
  expect(nameMachine("gpu-1", "not_in_git", text)).toEqual({
    message: "gpu-1 has no git.",
    next: "Install git on gpu-1.",
  });
});

it("puts the name in front of a message that does not mention the machine", () => {
  const { message } = nameMachine("gpu-1", "path_not_found", { message: "There is no folder /data." });
  expect(message).toBe("On gpu-1: There is no folder /data.");
});

it("leaves a refusal unchanged if it is not about the machine", () => {
  const text = { message: "The message is too large.", next: "Put it in a file on this machine." };
  expect(nameMachine("gpu-1", "prompt_too_large", text)).toEqual(text);
});

it.each(ABOUT_THE_MACHINE)("keeps the name out of a public chat: %s", (reason) => {
  const refusal = new Refusal(reason, nameMachine("gpu-1", reason, { message: "No.", next: "Fix this machine." }));
  expect(refusal.message).toContain("gpu-1");
  expect(JSON.stringify(publicFailure(refusal, []))).not.toContain("gpu-1");
});
