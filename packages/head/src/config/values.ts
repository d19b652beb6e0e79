import { MODES, RELAY_ENTRY, TypedMode } from "@farhand/protocol";
import * as z from "zod";
import { Secret } from "../lib/secrets.ts";
import { annotate } from "./annotations.ts";

// Schemas for single values. Each gets the YAML scalar as the text that was written, so an 18-digit id keeps all its digits.

export function matching(pattern: RegExp, expected: string): z.ZodString {
  return z.string().regex(pattern, `expected ${expected}`).meta({ description: expected });
}

export function oneOf<const Word extends string>(...words: [Word, ...Word[]]): z.ZodType<Word, string> {
  const listed = new Intl.ListFormat("en-GB", { type: "disjunction" }).format(words);
  return z
    .string()
    .toLowerCase()
    .pipe(z.enum(words, `expected ${listed}`))
    .meta({ examples: words });
}

export function wholeNumber(max: number, expected: string): z.ZodType<number, string> {
  return z
    .string()
    .refine((digits) => /^\d+$/.test(digits) && Number(digits) >= 1 && Number(digits) <= max, `expected ${expected}`)
    .transform(Number)
    .meta({ description: expected });
}

/** It may also be given as `file:PATH`. It is masked in the log and in chat. */
export function secret(type: z.ZodType<string, string>): z.ZodType<Secret, string> {
  return annotate(
    type.transform((value) => new Secret(value)),
    { isSecret: true },
  );
}

function quantity(units: Readonly<Record<string, number>>, expected: string): z.ZodType<number, string> {
  return z
    .string()
    .transform((written, context) => {
      const [, amount, unit = ""] = /^(\d+(?:\.\d+)?) ?([a-z]*)$/.exec(written.toLowerCase().replaceAll("_", "")) ?? [];
      const factor = Object.hasOwn(units, unit) ? units[unit] : undefined;
      if (amount !== undefined && factor !== undefined) return Math.round(Number(amount) * factor);
      context.addIssue(`expected ${expected}`);
      return z.NEVER;
    })
    .meta({ description: expected });
}

export const text = z.string();
/** A path on a machine. */
export const path = annotate(z.string(), { isPath: true });
/** A path on the head's own machine. A relative one starts at the config's folder. */
export const localPath = annotate(path, { isLocalPath: true });
export const word = matching(/^\S+$/, "one word");
export const mode = TypedMode.meta({ examples: [...MODES] });
export const port = wholeNumber(65_535, "a port from 1 to 65535");
export const positive = wholeNumber(Number.MAX_SAFE_INTEGER, "a whole number above 0");
export const url = z.url({ protocol: /^https?$/, error: "expected an address that begins with http:// or https://" });
export const hostName = matching(/^[^\s-]\S*$/, "a host name or an SSH alias");
export const numericId = matching(
  /^-?\d+$/,
  "a numeric id, not a name (write to the bot, and it tells you yours); several go in brackets: [1, 2]",
);
export const platformUser = matching(/^[a-z]+:\S+$/, "platform:id, such as telegram:5550001");
export const telegramToken = matching(
  /^\d+:[\w-]+$/,
  `only the token that @BotFather gave: digits, a colon, letters; or a variable, as \${NAME}`,
);
export const token = matching(/^\S+$/, "only the token, with no words around it");

/** It may be written as the daemon or `openssl` prints it, in either letter case, and with or without colons. */
export const fingerprint = z
  .string()
  .transform((written) => written.replace(/^(sha-?256( fingerprint)?|tls_fingerprint)[:=]|:/gi, "").toUpperCase())
  .pipe(matching(/^[\dA-F]{64}$/, "the 64 hex digits of a SHA-256 fingerprint"))
  .transform((digits) => digits.replace(/..(?!$)/g, "$&:"));

/** A URL is accepted too, and stands for its host. */
export const relayHost = z
  .string()
  .toLowerCase()
  .transform((written) => {
    const [, scheme, host = written] = /^(https?):\/\/([^/]*)/.exec(written) ?? [];
    return scheme === "http" && !host.includes(":") ? `${host}:80` : host;
  })
  .pipe(matching(RELAY_ENTRY, "a host such as api.anthropic.com, *.example.org or host:8443"));

export const flag = matching(/^(true|yes|on|1|false|no|off|0)$/i, "true or false")
  .transform((written) => /^(true|yes|on|1)$/i.test(written))
  .meta({ examples: [true, false] });

export const milliseconds = quantity(
  { ms: 1, "": 1000, s: 1000, m: 60_000, min: 60_000, h: 3_600_000, d: 86_400_000 },
  "a time such as 30s, 5m or 1h",
);

export const bytes = quantity(
  {
    "": 1,
    b: 1,
    kb: 1e3,
    mb: 1e6,
    gb: 1e9,
    kib: 2 ** 10,
    mib: 2 ** 20,
    gib: 2 ** 30,
    k: 2 ** 10,
    m: 2 ** 20,
    g: 2 ** 30,
  },
  "a size such as 5000000 or 5 MiB",
);

export const larkDomain = matching(/^(feishu|lark|https?:\/\/\S+)$/, "feishu, lark or an address");
/** With an id of any other form, Lark's SDK does nothing and reports no error. */
export const larkAppId = matching(/^cli_[0-9a-f]{16}$/i, "cli_ and 16 hex digits, as under Credentials in the console");

export const money = matching(/^\$?(?=.*[1-9])\d*\.?\d+$/, "dollars above 0, such as 2.50").transform((written) =>
  Number(written.replace("$", "")),
);

export const postgresUrl = matching(
  /^postgres(ql)?:\/\/\S+$/,
  "an address such as postgres://USER:PASSWORD@HOST/NAME; without the key, the store is SQLite in the home folder",
).refine(
  (written) => URL.canParse(written.replace("@/", "@localhost/")),
  "expected `#`, `?` and `/` in a password to be written as %23, %3F and %2F",
);

export const githubUser = matching(/^@?[\w-]+$/, "a login or a numeric id").transform((written) =>
  written.replace("@", "").toLowerCase(),
);
