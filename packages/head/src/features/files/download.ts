import { basename } from "node:path/posix";
import type { FileInfo } from "@farhand/protocol";
import { lookup } from "mime-types";
import { audited } from "../../app/audit.ts";
import type { OperationContext } from "../../app/operation.ts";
import { locate } from "../../chat/platform.ts";
import { UserError } from "../../lib/errors.ts";
import { excerpt, size } from "../../lib/format.ts";
import type { Machine } from "../../machines/machines.ts";

export interface FetchedFile {
  /** Its path on the machine. */
  readonly path: string;
  /** The copy in the download pool. An empty file has none. */
  readonly copy?: { readonly name: string; readonly path: string; readonly type: string };
}

/** The size of the largest file that can be sent to the caller's chat. */
export function uploadLimit({ platforms, pools, chat }: OperationContext): number {
  return locate(platforms, chat)?.adapter.limits.uploadBytes ?? pools.downloads.maxBytes;
}

/** Copies a file into the download pool. The download ends if `context.progress` throws. */
export async function download(context: OperationContext, machine: Machine, file: FileInfo): Promise<FetchedFile> {
  const name = basename(file.path);
  const limit = uploadLimit(context);
  if (file.size === 0) return { path: file.path };
  if (file.size > limit) {
    throw new UserError("file_too_large", {
      message: `${name} is too large to send. It is ${size(file.size)}, and the limit in this chat is ${size(limit)}.`,
      next: `Copy it with \`scp ${machine.name}:${file.path} .\``,
    });
  }
  const onProgress = async (amount: string): Promise<void> => {
    if (await isInputStopped(context)) throw stoppedError(file.path);
    await context.progress(`Fetching ${excerpt(name, 60)}: ${amount}`);
  };
  const path = await audited(context, "get", { machine: machine.name, path: file.path }, () =>
    context.pools.downloads.add(name, machine.download(file.path, onProgress), limit),
  );
  return { path: file.path, copy: { name, path, type: lookup(name) || "application/octet-stream" } };
}

export function stoppedError(path: string): UserError {
  return new UserError("stopped", { message: `Stopped fetching ${basename(path)}.` });
}

/** `/stop` marks the inbox item of a running `/get` as done. */
async function isInputStopped({ store, chat, inputId }: OperationContext): Promise<boolean> {
  if (inputId === undefined) return false;
  return !(await store.inbox.unfinished(chat)).some(({ id }) => id === inputId);
}
