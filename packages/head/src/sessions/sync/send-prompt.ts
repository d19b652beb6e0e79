import type { Attachment, Upload } from "@farhand/protocol";
import type { Config } from "../../config/config.ts";
import type { FilePool } from "../../db/file-pool.ts";
import { promptOf, type Turn } from "../../db/repositories/turns.ts";
import type { Store } from "../../db/store.ts";
import { excerpt } from "../../lib/format.ts";
import { Refusal } from "../../machines/daemon-client.ts";
import type { Connection, RemoteMachine } from "../../machines/remote-machine.ts";

export interface SendOptions {
  readonly store: Store;
  readonly uploads: Pick<FilePool, "find">;
  readonly pool: Config["file_pool"];
  readonly machine: RemoteMachine;
  readonly connection: Connection;
  /** Aborts the upload of the prompt's files. */
  readonly signal: AbortSignal;
  onUploadProgress(): void;
}

/** Uploads a pending turn's files, and hands its prompt to the daemon unless the turn was stopped meanwhile. */
export async function sendPrompt(turn: Turn, options: SendOptions): Promise<void> {
  const { store, machine, connection } = options;
  const { text, intent } = promptOf(turn);
  const attachments = await uploadFiles(turn, options);
  if (!(await store.turns.markAttempted(turn))) return;
  const params = {
    sessionId: turn.session_id,
    messageId: turn.message_id ?? "",
    message: [text, ...attachments.map(({ path }) => `[Attached file: ${path}]`)].filter(Boolean).join("\n"),
    attachments,
    intent,
    settings: machine.settings,
  };
  const { turnId } = await machine.useConnection(connection, (client) => client.call("session.enqueue", params));
  await store.turns.markOpen(turn, turnId);
}

/** Removes what the machine has of the files of a turn that will not run. If that fails, the daemon evicts them later. */
export async function discardUploads(turn: Turn, { client }: Connection, pool: Config["file_pool"]): Promise<void> {
  for (const index of promptOf(turn).files.keys()) {
    await client.call("files.discard_upload", uploadPlace(turn, index, pool)).catch(() => {});
  }
}

async function uploadFiles(turn: Turn, options: SendOptions): Promise<Attachment[]> {
  const { store, uploads, pool, machine, connection, signal } = options;
  const attachments: Attachment[] = [];
  for (const [index, { path: pooled, name, type }] of promptOf(turn).files.entries()) {
    const localPath = await uploads.find(pooled);
    if (!localPath) {
      throw new Refusal("file_evicted", {
        message: `Not sent: ${name} waited too long and has been removed.`,
        next: "Send it again.",
      });
    }
    const upload = { ...uploadPlace(turn, index, pool), name, poolBytes: pool.max_size };
    const onProgress = (amount: string): Promise<void> => {
      options.onUploadProgress();
      return store.turns.setUploadProgress(turn, `Sending ${excerpt(name, 60)} to ${machine.name}: ${amount}`);
    };
    attachments.push({ type, path: await machine.upload(connection, localPath, upload, { signal, onProgress }) });
  }
  return attachments;
}

function uploadPlace(turn: Turn, index: number, pool: Config["file_pool"]): Pick<Upload, "id" | "folder"> {
  return { id: `${turn.message_id}-${index}`, folder: pool.remote_dir };
}
