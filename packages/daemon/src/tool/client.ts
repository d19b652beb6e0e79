import fs from "node:fs";
import { type IncomingMessage, request } from "node:http";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { quote } from "@farhand/protocol";
import { writeFileAtomic } from "../host/files.ts";
import { runningInstance } from "../host/instance.ts";
import { OWN_COMMAND } from "../host/launcher.ts";
import { SESSION_VARIABLE } from "../host/tool-variables.ts";
import { TOOL_ROUTE, ToolResponse } from "./wire.ts";

export const toolPath = (folder: string): string => join(folder, "farhand-tool");

/** Writes the script that agents call. Its path stays the same across upgrades, because jobs outlive those. */
export function installTool(folder: string): void {
  const command = [...OWN_COMMAND.map((word) => (word.endsWith(".cjs") ? copyOf(word, folder) : word)), "tool", folder];
  writeFileAtomic(toolPath(folder), `#!/bin/sh\nexec ${command.map(quote).join(" ")} "$@"\n`);
  fs.chmodSync(toolPath(folder), 0o700);
}

/**
 * On the head's own machine the script is part of the head's build, which an upgrade deletes while this daemon keeps
 * running.
 */
function copyOf(script: string, folder: string): string {
  const copy = `${toolPath(folder)}.cjs`;
  writeFileAtomic(copy, fs.readFileSync(script, "utf8"));
  return copy;
}

/** Sends a command line to the daemon and prints the response. Returns the exit code. */
export async function callTool(folder: string, args: readonly string[]): Promise<number> {
  const socketPath = runningInstance(folder)?.socket;
  if (!socketPath) throw new Error("Farhand's daemon is not running on this machine. Try again in a moment.");
  const call = { token: process.env[SESSION_VARIABLE] ?? "", args, cwd: process.cwd(), env: process.env };
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    request({ socketPath, method: "POST", path: TOOL_ROUTE }, resolve).once("error", reject).end(JSON.stringify(call));
  });
  const { ok, text } = ToolResponse.parse(await json(response));
  await new Promise((resolve) => (ok ? process.stdout : process.stderr).write(`${text}\n`, resolve));
  return ok ? 0 : 1;
}
