import * as z from "zod";
import { defineOperation } from "../../app/operation.ts";
import { sessionInChat } from "../../sessions/lookups.ts";
import { type Span, type Spending, Usage } from "./repository.ts";

/** `lastTurn` and `session` are about the chat's session. Each list leaves out the machines that the actor may not use. */
export const getUsageSummary = defineOperation({
  name: "usage.summary",
  input: z.object({}),
  async run(context) {
    const { store, machines, actor } = context;
    const usage = store.get(Usage);
    const spendingIn = async (span: Span): Promise<Spending[]> =>
      (await usage.within(span)).filter(({ machine }) => machines.mayUse(machine, actor));
    const session = await sessionInChat(context);
    const turnId = session && (await usage.lastCountedTurn(session.id));
    const midnight = new Date().setHours(0, 0, 0, 0);
    return {
      lastTurn: turnId === undefined ? [] : await spendingIn({ turnId }),
      session: session ? await spendingIn({ sessionId: session.id }) : [],
      today: await spendingIn({ since: midnight }),
      month: await spendingIn({ since: new Date(midnight).setDate(1) }),
    };
  },
});
