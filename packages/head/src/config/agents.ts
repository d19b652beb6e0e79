import { BUILT_IN_AGENTS } from "@farhand/protocol";
import * as z from "zod";
import { closestMatch } from "../lib/format.ts";
import { withCheck } from "./annotations.ts";
import type { Mapping } from "./mapping.ts";
import * as values from "./values.ts";

const Agent = z.object({
  command: values.path.optional(),
  args: z.array(values.text).optional(),
  protocol: values.oneOf("acp").optional(),
});

export interface AgentsConfig {
  readonly linger_ms?: number;
  readonly named: Readonly<Record<string, z.output<typeof Agent>>>;
}

/** Every key but `linger` is the name of an agent. */
export const Agents = withCheck(
  z
    .object({ linger: values.milliseconds.optional() })
    .catchall(Agent)
    .transform(({ linger, ...named }): AgentsConfig => ({ linger_ms: linger, named })),
  warnOfMisspelledAgents,
);

/** A misspelled name would declare a new agent, and leave the intended one unchanged. */
function warnOfMisspelledAgents({ named }: AgentsConfig, agents: Mapping): void {
  for (const name of Object.keys(named)) {
    const meant = agents.child(name).has("protocol") ? undefined : closestMatch(name, BUILT_IN_AGENTS);
    if (meant && meant !== name) agents.report("warning", name, `unknown agent; did you mean ${meant}?`);
  }
}
