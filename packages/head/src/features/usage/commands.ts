import { defineCommand } from "../../app/command.ts";
import { bold, type Inline, lines, say } from "../../chat/reply.ts";
import { compactNumber } from "../../lib/format.ts";
import { COST } from "./command-refs.ts";
import { getUsageSummary } from "./operations.ts";
import { describeMoney, type Spending } from "./repository.ts";

export const cost = defineCommand(COST, {
  group: "The agent",
  summary: "Show the tokens and money used",
  details:
    "The agents report these figures. If an agent reports no cost, the cost is shown as unknown. Days and months follow the clock of the computer that runs Farhand.",
  async run({ call }) {
    const { lastTurn, session, today, month } = await call(getUsageSummary, {});
    const sections = [
      { title: "Last turn", parts: lastTurn, renderRows: tokenRows },
      { title: "This session", parts: session, renderRows: tokenRows },
      { title: "Today", parts: today, renderRows: agentRows },
      { title: "This month", parts: month, renderRows: agentRows },
    ];
    const body = sections
      .filter(({ parts }) => parts.length > 0)
      .map(({ title, parts, renderRows }) => lines([[bold(title), `: ${describeMoney(parts)}`], ...renderRows(parts)]));
    return body.length > 0 ? { body } : say("Nothing has been used this month.");
  },
});

function tokenRows(parts: readonly Spending[]): Inline[][] {
  return parts.map((part) => [describeTokens(part)]);
}

function agentRows(parts: readonly Spending[]): Inline[][] {
  return parts.map((part) => [
    `${part.machine}, ${part.cli}: `,
    parts.length > 1 && `${describeMoney([part])}; `,
    describeTokens(part),
  ]);
}

function describeTokens({ inputTokens, cachedTokens, outputTokens, incomplete }: Spending): string {
  if (incomplete && inputTokens + outputTokens === 0) return "tokens unknown";
  const cached = cachedTokens > 0 ? ` (${Math.floor((100 * cachedTokens) / inputTokens)}% cached)` : "";
  return `${incomplete ? "at least " : ""}${compactNumber(inputTokens)} tokens in${cached}, ${compactNumber(outputTokens)} out`;
}
