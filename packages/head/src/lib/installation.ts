import fs from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { bundledFile, packageRoot } from "./paths.ts";
import { BUILD } from "./version.ts";

export const REPLACED = {
  message: "Farhand has been updated, but the old version is still running.",
  next: "Send /restart in a chat, or stop Farhand and start it again.",
};

/** An update through npm deletes the old build, from which a running head still loads modules on demand. */
export function isBuildGone(): boolean {
  return BUILD !== undefined && !fs.existsSync(bundledFile("head.js"));
}

/** Whether the installed build differs from the one that this process runs. */
export async function isReplaced(): Promise<boolean> {
  if (isBuildGone()) return true;
  const bundler: { hashSources(): string } = await import(
    pathToFileURL(join(packageRoot(), "scripts", "bundle.mjs")).href
  );
  return bundler.hashSources() !== BUILD;
}
