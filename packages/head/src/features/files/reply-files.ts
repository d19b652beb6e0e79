import type { FileInfo } from "@farhand/protocol";
import picomatch from "picomatch";
import type { OperationContext } from "../../app/operation.ts";
import type { Machine } from "../../machines/machines.ts";
import { textOfItems, viewOf } from "../../sessions/turns/view.ts";
import { uploadLimit } from "./download.ts";

const MAX_CANDIDATES = 50;
const MAX_FORWARDED = 6;
/** Matches a name with an extension: `my plot.png` in backticks, where it may have spaces, or a bare out/table.csv. */
const FILE_NAME = /`([^`\n]{1,300}\.\w{1,8})`|([\p{L}\p{N}_~./+@-]{1,300}\.\w{1,8})\b/gu;

export interface ReplyFiles {
  readonly sessionId: string;
  readonly machine: Machine;
  readonly toSend: readonly FileInfo[];
  readonly toOffer: readonly FileInfo[];
}

/** Finds the files that a turn's reply names, and applies the `file_forward` rules to them. */
export async function findReplyFiles(context: OperationContext, turnId: number): Promise<ReplyFiles | undefined> {
  const { store, machines, actor } = context;
  const turn = await store.turns.byId(turnId);
  const session = turn && (await store.sessions.byId(turn.session_id));
  if (!turn || !session) return undefined;
  const machine = machines.get(session.machine, actor);
  const text = textOfItems((await viewOf(store, turn)).items);
  const names = [...text.matchAll(FILE_NAME)].map(([, quoted, bare]) => quoted ?? bare ?? "");
  if (names.length === 0) return undefined;

  const paths = [...new Set(names)].slice(0, MAX_CANDIDATES);
  const { files } = await machine.call("files.describe", { sessionId: session.id, paths });
  const byPath = new Map<string, FileInfo>();
  for (const file of files) if (file?.size) byPath.set(file.path, file);
  const found = [...byPath.values()].slice(0, MAX_FORWARDED);
  const toSend = found.filter((file) => isSentAutomatically(context, file));
  return { sessionId: session.id, machine, toSend, toOffer: found.filter((file) => !toSend.includes(file)) };
}

/** A file outside the project is sent only when a person asks for it. */
function isSentAutomatically(context: OperationContext, file: FileInfo): boolean {
  const { rules, default_auto, default_max_size } = context.config.file_forward;
  const rule = rules.find(({ pattern }) => matchesPattern(file.path, pattern));
  const limit = Math.min(rule?.max_size ?? default_max_size, uploadLimit(context));
  return file.isInProject && (rule?.auto ?? default_auto) && file.size <= limit;
}

/** A pattern without a slash matches the file's name. One with a slash matches the end of its path. */
function matchesPattern(path: string, pattern: string): boolean {
  const hasFolder = pattern.includes("/");
  const glob = hasFolder ? `**/${pattern.replace(/^\.?\//, "")}` : pattern;
  return picomatch.isMatch(path, glob, { nocase: true, dot: true, basename: !hasFolder });
}
