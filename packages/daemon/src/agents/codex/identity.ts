import type { AgentIdentity } from "../messages.ts";

export const CODEX: AgentIdentity = {
  name: "codex",
  title: "Codex",
  installHint: "Install it with `npm install -g @openai/codex`, then run `codex login`.",
  loginHint: "On the machine, run `codex login`, or set the key that its config names.",
};
