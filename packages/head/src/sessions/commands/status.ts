import type { ContextUse, SessionInfo } from "@farhand/protocol";
import { defineCommand } from "../../app/command.ts";
import { bold, code, lines } from "../../chat/reply.ts";
import type { Session } from "../../db/repositories/sessions.ts";
import { compactNumber, excerpt } from "../../lib/format.ts";
import { STATUS } from "../command-refs.ts";
import { describeActivity, placeOf } from "../describe.ts";
import { MODE_MEANINGS, modeName } from "../modes.ts";
import type { RemoteStatus } from "../operations/queries.ts";
import { getSessionStatus } from "../operations/queries.ts";

export const status = defineCommand(STATUS, {
  group: "The agent",
  summary: "Show this chat's session",
  nonBlocking: true,
  async run({ call }) {
    const { session, activity, remote } = await call(getSessionStatus, {});
    const heading = [bold(session.name), ` is ${describeActivity(activity)}`];
    const details = describeRemote(session, remote).map((line) => [line]);
    return { body: [lines([heading, [code(placeOf(session))], ...details])] };
  },
});

function describeRemote({ machine, host, mode }: Session, remote: RemoteStatus): string[] {
  switch (remote.kind) {
    case "found":
      return describeInfo(remote.info);
    case "missing":
      return [`⚠️ ${machine} no longer has this session. Use /new to start a new one there.`];
    case "host_changed":
      return [`⚠️ ${machine} now answers as ${remote.host}, and this session is on ${host}.`];
    case "failed":
      return [`Mode: ${modeName(mode)}`, `⚠️ ${remote.message}`];
  }
}

function describeInfo(info: SessionInfo): string[] {
  const rows = [
    info.model === null ? `Agent: ${info.cliType}` : `Agent: ${info.cliType} (${info.model})`,
    `Mode: ${modeName(info.mode)}, ${MODE_MEANINGS[info.mode]}`,
  ];
  if (info.context) rows.push(describeContext(info.context));
  if (info.hasBackgroundWork) rows.push("It has work running in the background.");
  return rows.concat(info.grants.map((grant) => `Allowed for this session: ${excerpt(grant, 80)}`));
}

function describeContext({ used, size }: ContextUse): string {
  return `Context: ${Math.round((100 * used) / size)}% full, ${compactNumber(used)} of ${compactNumber(size)} tokens`;
}
