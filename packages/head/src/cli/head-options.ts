import fs from "node:fs";
import { describeFinding, type LoadedConfig } from "../config/load.ts";
import { errorCode, messageOf, UserError } from "../lib/errors.ts";
import { count } from "../lib/format.ts";
import { createLog, type Logger } from "../lib/log.ts";
import { homeFolder } from "../lib/paths.ts";
import { createRedactor } from "../lib/secrets.ts";
import type { HeadOptions } from "../runtime/head.ts";

/** Prints the config's warnings and errors, and throws if there are errors. */
export function requireValidConfig(loaded: LoadedConfig): LoadedConfig {
  for (const finding of loaded.findings) console.error(describeFinding(loaded.file, finding));
  const errors = loaded.findings.filter(({ severity }) => severity === "error").length;
  if (errors === 0) return loaded;
  const next = "Fix the lines named above and try again.";
  throw new UserError("config_invalid", { message: `The config has ${count(errors, "error")}.`, next });
}

export function headOptions({ config, secrets, file }: LoadedConfig, writeLog: (line: string) => void): HeadOptions {
  const home = homeFolder();
  try {
    fs.mkdirSync(home, { recursive: true, mode: 0o700 });
  } catch (cause) {
    const message = `Cannot create the folder ${home} (${errorCode(cause)}).`;
    throw new UserError("home_unusable", {
      message,
      next: "Set FARHAND_HOME to a folder that you can write to.",
      cause,
    });
  }
  const redact = createRedactor(secrets);
  const log = createLog(writeLog, redact);
  onUncaught(log, (error) => {
    console.error(redact(`Farhand failed: ${messageOf(error)}\nRun it again. Work on the machines goes on.`));
    process.exit(1);
  });
  return { config, configFile: file, home, redact, log };
}

/** After an uncaught error, part of the head may have stopped for good. Node's default handler would print secrets. */
export function onUncaught(log: Logger, handle: (error: unknown) => void): void {
  for (const event of ["uncaughtException", "unhandledRejection"]) {
    process.removeAllListeners(event).on(event, (err: unknown) => {
      log.error({ err }, "unhandled failure");
      handle(err);
    });
  }
}
