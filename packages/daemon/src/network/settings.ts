import fs from "node:fs";
import { join, resolve } from "node:path";
import { decodeText } from "@farhand/protocol";
import { parse } from "yaml";
import * as z from "zod";
import { expandHome, homeFolder } from "../host/paths.ts";

const NO_PORT = "expected a port from 0 to 65535";
const path = z.string().transform((written) => resolve(homeFolder(), expandHome(written)));

const Settings = z
  .strictObject({
    port: z.string().regex(/^\d+$/, NO_PORT).transform(Number).pipe(z.number().max(65_535, NO_PORT)).optional(),
    bind: z.string().default("127.0.0.1"),
    tls: z.stringbool("expected true or false").default(false),
    tokens_file: path.prefault("tokens.json"),
    tls_cert: path.optional(),
    tls_key: path.optional(),
  })
  .refine(({ tls_cert, tls_key }) => !tls_cert === !tls_key, "set both tls_cert and tls_key, or neither");
export type NetworkSettings = z.infer<typeof Settings>;

/** Flags take precedence over DAEMON_PORT and DAEMON_BIND, which take precedence over `daemon.yaml`. */
export function readNetworkSettings(flags: { port?: string; bind?: string; tls?: string } = {}): NetworkSettings {
  const file = join(homeFolder(), "daemon.yaml");
  const { DAEMON_PORT: port, DAEMON_BIND: bind } = process.env;
  const given = [readFile(file), { port, bind }, flags].flatMap((source) => Object.entries(source));
  const parsed = Settings.safeParse(Object.fromEntries(given.filter(([, value]) => value)));
  if (parsed.success) return parsed.data;
  const problems = parsed.error.issues.map(({ path, message }) => [...path, message].join(": "));
  throw new Error(`${problems.join("; ")}. Check the options, DAEMON_PORT and ${file}.`);
}

function readFile(file: string): Record<string, unknown> {
  if (!fs.existsSync(file)) return {};
  try {
    const content: unknown = parse(decodeText(fs.readFileSync(file)), { schema: "failsafe", logLevel: "error" });
    return z.record(z.string(), z.unknown()).parse(content || {});
  } catch (cause) {
    throw new Error(`Cannot read ${file} as YAML with lines such as \`port: 9100\`.`, { cause });
  }
}
