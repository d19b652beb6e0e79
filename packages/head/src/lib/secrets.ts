import { unescape as decode } from "node:querystring";

const MASK = "[secret]";
/** Masking anything shorter would mangle ordinary words. */
const MIN_MASKED_LENGTH = 6;

/** Prints as a mask everywhere, so that it has to be revealed on purpose. */
export class Secret {
  readonly #value: string;

  constructor(value: string) {
    this.#value = value;
  }

  reveal(): string {
    return this.#value;
  }

  /**
   * The value and, if it is a URL with a password, that password too, since it often has an environment variable of its
   * own.
   */
  parts(): string[] {
    const [, password] = /^\w+:\/\/[^/:@]*:([^/]+)@/.exec(this.#value) ?? [];
    return password ? [this.#value, password, decode(password)] : [this.#value];
  }

  toJSON(): string {
    return MASK;
  }

  toString(): string {
    return MASK;
  }
}

export type Redact = (text: string) => string;

/** Masks secrets in all text that goes to the log or a chat, also in their JSON-escaped and URL-encoded forms. */
export function createRedactor(secrets: readonly Secret[]): Redact {
  const spellings = secrets
    .flatMap((secret) => secret.parts())
    .filter((value) => value.length >= MIN_MASKED_LENGTH)
    .flatMap((value) => [value, JSON.stringify(value).slice(1, -1), encodeURIComponent(value)]);
  const longestFirst = [...new Set(spellings)].sort((a, b) => b.length - a.length);
  return (text) => longestFirst.reduce((masked, spelling) => masked.replaceAll(spelling, MASK), text);
}

/** Masks each string separately. Masking the JSON text could hit a number or a key, and make it invalid. */
export function toRedactedJson(value: unknown, redact: Redact): string {
  return JSON.stringify(value, (_key, each: unknown) => (typeof each === "string" ? redact(each) : each));
}
