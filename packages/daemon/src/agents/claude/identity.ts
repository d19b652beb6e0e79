import type { AgentIdentity } from "../messages.ts";

export const CLAUDE: AgentIdentity = {
  name: "claude",
  title: "Claude Code",
  installHint: "Install it with `npm install -g @anthropic-ai/claude-code`, then run `claude` once to log in.",
  loginHint: "On this machine, run `claude` and log in, or set ANTHROPIC_API_KEY.",
};
