import * as z from "zod";
import { defineOperation } from "../../../app/operation.ts";
import { describeHolders } from "../../../db/leases.ts";
import { VERSION } from "../../../lib/version.ts";
import { visibleSessions } from "../../../sessions/lookups.ts";
import { surveyMachines } from "../survey.ts";

/** Without a machine, the operation covers all that are in use. */
const SurveyInput = z.object({ machine: z.string().optional() });

export const checkMachineHealth = defineOperation({
  name: "machine.health",
  input: SurveyInput,
  run: (context, input) =>
    surveyMachines(context, input.machine, async (machine) => {
      const startedAt = performance.now();
      const health = await machine.call("health.check", {});
      return { ...health, latencyMs: Math.ceil(performance.now() - startedAt) };
    }),
});

/** The state of this head, and of the platforms that it serves. Only an admin is told about the other heads. */
export const checkHeadHealth = defineOperation({
  name: "head.health",
  input: z.object({}),
  async run({ store, platforms, actor }) {
    const { fault } = store.health;
    return {
      version: VERSION,
      uptimeMs: process.uptime() * 1000,
      storeProblem: fault && { message: fault.message, next: fault.next },
      platforms: platforms.flatMap(({ name, adapter: { health }, isServedElsewhere }) =>
        health && !isServedElsewhere ? [{ name, lastContactAt: health.lastGoodAt, problem: health.problem }] : [],
      ),
      leaseHolders: actor.isAdmin ? describeHolders(await store.leases.holders()) : [],
    };
  },
});

/** Lists the sessions that the daemons have. One that this store does not list has no name. */
export const monitorSessions = defineOperation({
  name: "machine.monitor",
  input: SurveyInput,
  async run(context, input) {
    const names = new Map((await visibleSessions(context)).map(({ id, name }) => [id, name]));
    return surveyMachines(context, input.machine, async (machine) => {
      const { sessions } = await machine.call("monitor.sessions", {});
      return sessions.map((session) => ({ ...session, name: names.get(session.sessionId) }));
    });
  },
});
