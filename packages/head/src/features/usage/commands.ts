import { defineLegacyCommand } from "../../app/legacy.ts";
import { bold, type Inline, lines, say } from "../../chat/reply.ts";
import { compactNumber } from "../../lib/format.ts";
import { sessionInChat } from "../../sessions/lookups.ts";
import { describeMoney, type Span, type Spending, Usage } from "./repository.ts";

export const cost = defineLegacyCommand({
  name: "cost",
  group: "The agent",
  summary: "Show the tokens and money used",
  details:
    "The figures are the agents' own. Money that an agent does not report is shown as unknown. Days and months are by the head's clock.",
  async run(context) {
    const { store, machines, sender } = context;
    const session = await sessionInChat(context);
    const turnId = session && (await store.get(Usage).lastCountedTurn(session.id));
    const midnight = new Date().setHours(0, 0, 0, 0);
    const spans: [title: string, Span | undefined][] = [
      ["Last turn", turnId === undefined ? undefined : { turnId }],
      ["This session", session && { sessionId: session.id }],
      ["Today", { since: midnight }],
      ["This month", { since: new Date(midnight).setDate(1) }],
    ];
    const body = [];
    for (const [title, span] of spans) {
      const parts = span
        ? (await store.get(Usage).within(span)).filter(({ machine }) => machines.mayUse(machine, sender))
        : [];
      if (!span || parts.length === 0) continue;
      const heading: Inline[] = [bold(title), `: ${describeMoney(parts)}`];
      const byAgent = parts.map((part) => [
        `${part.machine}, ${part.cli}: `,
        parts.length > 1 && `${describeMoney([part])}; `,
        describeTokens(part),
      ]);
      body.push(lines([heading, ...("since" in span ? byAgent : parts.map((part) => [describeTokens(part)]))]));
    }
    return body.length > 0 ? { body } : say("Nothing has been used this month.");
  },
});

function describeTokens({ inputTokens, cachedTokens, outputTokens, incomplete }: Spending): string {
  if (incomplete && inputTokens + outputTokens === 0) return "tokens unknown";
  const cached = cachedTokens > 0 ? ` (${Math.floor((100 * cachedTokens) / inputTokens)}% cached)` : "";
  return `${incomplete ? "at least " : ""}${compactNumber(inputTokens)} tokens in${cached}, ${compactNumber(outputTokens)} out`;
}
