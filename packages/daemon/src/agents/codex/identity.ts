import type { AgentIdentity } from "../messages.ts";

export const CODEX: AgentIdentity = {
  name: "codex",
  title: "Codex",
  installHint: "Install it with `npm install -g @openai/codex`, then run `codex login`.",
  loginHint: "On this machine, run `codex login`, or set the API key variable that is named in Codex's config.",
};
