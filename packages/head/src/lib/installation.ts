import fs from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { bundledFile, packageRoot } from "./paths.ts";
import { BUILD } from "./version.ts";

export const REPLACED = {
  message: "The head runs another build of Farhand than is installed.",
  next: "Send /restart in a chat, or start the head again.",
};

/** npm deletes the old build, whose parts a head loads as it needs them. */
export function isBuildGone(): boolean {
  return BUILD !== undefined && !fs.existsSync(bundledFile("head.js"));
}

/** Whether what is installed now is other than what this process runs. */
export async function isReplaced(): Promise<boolean> {
  if (isBuildGone()) return true;
  const bundler: { hashSources(): string } = await import(
    pathToFileURL(join(packageRoot(), "scripts", "bundle.mjs")).href
  );
  return bundler.hashSources() !== BUILD;
}
