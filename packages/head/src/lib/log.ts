import { type Logger, pino } from "pino";
import type { Redact } from "./secrets.ts";

export type { Logger };

/** Writes one line a person can read per record: time, level, message, then the rest as JSON. */
export function createLog(write: (line: string) => void, redact: Redact): Logger {
  const options = {
    level: process.env.FARHAND_LOG === "debug" ? "debug" : "info",
    base: null,
    timestamp: false,
    formatters: { level: (level: string) => ({ level }) },
  };
  return pino(options, {
    write(record: string): void {
      const { level, msg, ...rest } = JSON.parse(redact(record)) as { level: string; msg: string };
      const details = Object.keys(rest).length > 0 ? ` ${JSON.stringify(rest)}` : "";
      write(`${new Date().toISOString()} ${level.padEnd(5)} ${msg}${details}\n`);
    },
  });
}
