import { basename } from "node:path/posix";
import type { FileInfo } from "@farhand/protocol";
import { lookup } from "mime-types";
import picomatch from "picomatch";
import { audited } from "../../app/audit.ts";
import type { Context } from "../../app/legacy.ts";
import { defineLegacyCommand } from "../../app/legacy.ts";
import { code, inRows, type Reply, say } from "../../chat/reply.ts";
import { UserError } from "../../lib/errors.ts";
import { excerpt, size } from "../../lib/format.ts";
import type { Action } from "../../lib/invocation.ts";
import type { Machine } from "../../machines/machines.ts";
import { requireSession } from "../../sessions/lookups.ts";
import { textOfItems, viewOf } from "../../sessions/turns/view.ts";

const MAX_NAMED = 50;
const MAX_FORWARDED = 6;
/** In backticks, where it may hold spaces, or a word with an extension. */
const NAMED_FILE = /`([^`\n]{1,300}\.\w{1,8})`|([\p{L}\p{N}_~./+@-]{1,300}\.\w{1,8})\b/gu;

export const get = defineLegacyCommand<"path">({
  name: "get",
  group: "Files",
  summary: "Send a file from the machine to this chat",
  nonBlocking: true,
  repeatable: true,
  details: "PATH is absolute, `~/…`, or in the session's folder.",
  args: [{ name: "path", question: "Which file?", rest: true }],
  async run(context, args) {
    const { session, machine } = await requireSession(context, args.session);
    const paths = [args.path, args.path.replace(/[‘’]/g, "'").replaceAll("—", "--")];
    const file = (await machine.call("files.describe", { sessionId: session.id, paths })).files.find(Boolean);
    if (!file) {
      throw new UserError("path_not_found", {
        message: `There is no file ${args.path} that the account can read.`,
        next: "`/sh ls` shows what is there. For a folder, pack it first with `/sh tar`.",
      });
    }
    return fetchFile(context, machine, file);
  },
});

/** Run for each finished turn when `file_forward` is on. Nothing outside the project goes out unless a person asks. */
export const forwardFiles = defineLegacyCommand({
  name: "forward-files",
  summary: "Send or offer the files that a reply names",
  nonBlocking: true,
  async run(context, args) {
    const { store, machines, sender, config, adapter } = context;
    const turn = await store.turns.byId(Number(args.turn));
    const session = turn && (await store.sessions.byId(turn.session_id));
    if (!turn || !session) return undefined;
    const machine = machines.get(session.machine, sender);
    const named = [...textOfItems((await viewOf(store, turn)).items).matchAll(NAMED_FILE)].map(
      ([, quoted, bare]) => quoted ?? bare ?? "",
    );
    if (named.length === 0) return undefined;
    const { files } = await machine.call("files.describe", {
      sessionId: session.id,
      paths: [...new Set(named)].slice(0, MAX_NAMED),
    });
    const found = new Map(files.flatMap((file) => (file?.size ? [[file.path, file] as const] : [])));

    const { rules, default_auto, default_max_size } = config.file_forward;
    const offers: Action[] = [];
    for (const file of [...found.values()].slice(0, MAX_FORWARDED)) {
      const rule = rules.find(({ pattern }) =>
        picomatch.isMatch(file.path, pattern.includes("/") ? `**/${pattern.replace(/^\.?\//, "")}` : pattern, {
          nocase: true,
          dot: true,
          basename: !pattern.includes("/"),
        }),
      );
      const limit = Math.min(rule?.max_size ?? default_max_size, adapter.limits.uploadBytes);
      if (file.isInProject && (rule?.auto ?? default_auto) && file.size <= limit) {
        await context.tell(context.chat, await fetchFile(context, machine, file), file.path);
      } else {
        const label = `${file.isInProject ? basename(file.path) : file.path} (${size(file.size)})`;
        offers.push({ label, command: get.name, args: { path: file.path, session: session.id } });
      }
    }
    return offers.length > 0 ? { ...say("Files in that reply:"), actions: inRows(offers, 1) } : undefined;
  },
});

async function fetchFile(context: Context, machine: Machine, file: FileInfo): Promise<Reply> {
  const { adapter } = context;
  const { downloads } = context.pools;
  const name = basename(file.path);
  if (file.size === 0) return say(code(file.path), " is empty.");
  if (file.size > adapter.limits.uploadBytes) {
    throw new UserError("file_too_large", {
      message: `${name} is ${size(file.size)}, and a bot may send ${size(adapter.limits.uploadBytes)} here.`,
      next: `Copy it with \`scp ${machine.name}:${file.path} .\``,
    });
  }
  const onProgress = async (amount: string): Promise<void> => {
    const isWanted = (await context.store.inbox.unfinished(context.chat)).some(({ id }) => id === context.inputId);
    if (!isWanted) throw new UserError("stopped", { message: `Stopped fetching ${name}.` });
    await context.progress(`Fetching ${excerpt(name, 60)}: ${amount}`);
  };
  const path = await audited(context, "get", { machine: machine.name, path: file.path }, () =>
    downloads.add(name, machine.download(file.path, onProgress), adapter.limits.uploadBytes),
  );
  return { body: [], file: { name, path, type: lookup(name) || "application/octet-stream" } };
}
