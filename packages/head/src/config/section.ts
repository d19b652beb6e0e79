import fs from "node:fs";
import { resolve } from "node:path";
import { type Document, isAlias, isMap, isNode, isScalar, isSeq, type LineCounter } from "yaml";
import type * as z from "zod";
import { errorCode } from "../lib/errors.ts";
import { closestMatch } from "../lib/format.ts";
import { expandHome } from "../lib/paths.ts";
import { Secret } from "../lib/secrets.ts";
import * as values from "./values.ts";

export interface Finding {
  readonly severity: "error" | "warning";
  readonly line: number;
  readonly key: string;
  /** Never holds the value, which may be a secret in the wrong place. */
  readonly message: string;
}

/** What the sections of one file share. */
export interface Reading {
  readonly document: Document;
  readonly lines: LineCounter;
  /** Relative paths start here. */
  readonly folder: string;
  /** Without it, `${NAME}` is only text. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  /** An unknown key is an error, and so is a value that `#12` seems to cut short. */
  readonly isStrict?: boolean;
  readonly findings: Finding[];
  readonly secrets: Secret[];
  readonly sections: Section[];
  /** Hears of each key that is looked for, from which the schema is made. */
  onKey?(path: readonly string[], spellings: readonly string[], shape: Shape): void;
}

export type Shape =
  | { readonly kind: "value" | "list" | "secret"; readonly type: Value<unknown> }
  | { readonly kind: "section" | "sections" | "any" };

/** A key, followed by its other spellings. */
type Names = string | readonly [string, ...string[]];
type Value<T> = z.ZodType<T, string>;
interface Entry {
  readonly key: string;
  readonly line: number;
  readonly node: unknown;
}

const VARIABLE = /\$\{([A-Za-z_]\w*)\}/g;

/** One mapping of a YAML file. A bad value is noted and read as absent, so that every mistake is found in one go. */
export class Section {
  private readonly entries = new Map<string, Entry>();
  private readonly known = new Set<string>();

  constructor(
    private readonly reading: Reading,
    private readonly place: Entry,
  ) {
    reading.sections.push(this);
    if (isMap(place.node)) this.collect(place.node, new Set());
    else if (!isBlank(place.node)) {
      this.note("error", place, "expected indented `key: value` lines under it, with a space after each colon");
    }
  }

  get isEmpty(): boolean {
    return this.entries.size === 0;
  }

  has(names: Names): boolean {
    return !isBlank(this.find(names)?.node);
  }

  value<T>(names: Names, type: Value<T>): T | undefined {
    const entry = this.find(names, { kind: "value", type });
    return entry && this.read(entry, type);
  }

  /** A single value is a list of one. */
  list<T>(names: Names, type: Value<T>): T[] {
    return this.items(names, { kind: "list", type }).flatMap((item) => {
      const value = this.read(item, type);
      return value === undefined ? [] : [value];
    });
  }

  /** A path on the head's own machine. */
  localPath(names: Names): string | undefined {
    const path = this.value(names, values.path);
    return path && this.resolvePath(path);
  }

  secret(names: Names, type: Value<string>): Secret | undefined {
    const entry = this.find(names, { kind: "secret", type });
    const written = entry && this.read(entry, values.text);
    if (!entry || written === undefined) return undefined;
    const text = written.startsWith("file:") ? this.readFile(entry, written.slice("file:".length).trim()) : written;
    const value = text === undefined ? undefined : this.parse(entry, text.trim(), type);
    if (value === undefined) return undefined;
    const secret = new Secret(value);
    this.reading.secrets.push(secret);
    return secret;
  }

  /** The first variable that the key names and the environment lacks. */
  unsetVariable(names: Names): string | undefined {
    const node = this.find(names)?.node;
    return isScalar(node) ? this.unsetIn(String(node.value)) : undefined;
  }

  section(names: Names): Section {
    const absent = { key: this.keyOf([names].flat()[0] ?? ""), line: this.place.line, node: undefined };
    return new Section(this.reading, this.find(names, { kind: "section" }) ?? absent);
  }

  sections(names: Names): Section[] {
    return this.items(names, { kind: "sections" }).map((item) => new Section(this.reading, item));
  }

  /** For a mapping whose keys the user chooses. */
  record<T>(read: (name: string) => T | undefined): Record<string, T> {
    return Object.fromEntries(
      [...this.entries.keys()].flatMap((name) => {
        const value = read(name);
        return value === undefined ? [] : [[name, value]];
      }),
    );
  }

  /** Without `names`, the finding is about the section itself. */
  report(severity: Finding["severity"], names: Names | undefined, message: string): void {
    this.note(severity, (names && this.find(names)) || this.place, message);
  }

  /** Leaves the section unread, and unremarked. */
  skip(): void {
    for (const name of this.entries.keys()) this.known.add(name);
  }

  reportUnknownKeys(): void {
    for (const [name, entry] of this.entries) {
      if (this.known.has(name)) continue;
      // As often as it is misspelt, a key is indented too little.
      const below = this.reading.sections.find(
        ({ place, known }) => place.key.startsWith(this.keyOf("")) && known.has(name),
      );
      const meant = below?.keyOf(name) ?? closestMatch(name, [...this.known]);
      // `token:123456:abc`, with no space, is all one key.
      const key = /^[\w.-]{1,30}$/.test(name) ? entry.key : this.keyOf("…");
      const hint = meant ? `; did you mean ${meant}?` : "";
      if (this.reading.isStrict) this.note("error", { ...entry, key }, `unknown key${hint}`);
      else this.note("warning", { ...entry, key }, `unknown key, ignored${hint}`);
    }
  }

  private collect(map: unknown, seen: Set<unknown>): void {
    if (!isMap(map) || seen.has(map)) return;
    seen.add(map);
    const merged: unknown[] = [];
    for (const pair of map.items) {
      const name = String(isScalar(pair.key) ? pair.key.value : pair.key);
      const node = this.follow(pair.value);
      if (name === "<<") merged.push(...(isSeq(node) ? node.items : [node]));
      else if (!this.entries.has(name)) {
        this.entries.set(name, { key: this.keyOf(name), line: this.lineOf(pair.key), node });
      }
    }
    for (const other of merged) this.collect(this.follow(other), seen);
  }

  private find(names: Names, shape: Shape = { kind: "any" }): Entry | undefined {
    const spellings = [names].flat();
    this.reading.onKey?.(this.place.key.split(".").filter(Boolean), spellings, shape);
    const isFirstLook = !spellings.some((name) => this.known.has(name));
    for (const name of spellings) this.known.add(name);
    const [entry, twin] = spellings.flatMap((name) => this.entries.get(name) ?? []);
    if (entry && twin && isFirstLook) this.note("error", twin, `means the same as ${entry.key}; keep one of the two`);
    return entry;
  }

  private items(names: Names, shape: Shape): Entry[] {
    const entry = this.find(names, shape);
    if (!entry || isBlank(entry.node)) return [];
    if (!isSeq(entry.node)) return [entry];
    return entry.node.items.map((item) => ({ key: entry.key, line: this.lineOf(item), node: this.follow(item) }));
  }

  private read<T>(entry: Entry, type: Value<T>): T | undefined {
    const { node } = entry;
    const isHome = (type as unknown) === values.path && isScalar(node) && node.value === "~";
    if (isBlank(node) && !isHome) return undefined;
    if (isMap(node) && node.flow) {
      return this.note("error", entry, "expected a single value; quote one that begins with {");
    }
    if (!isScalar(node)) return this.note("error", entry, "expected a single value");
    const written = String(node.value);
    // An old code page cannot be told from its bytes. In a comment it does no harm.
    if (`${entry.key}${written}`.includes("\ufffd")) return this.note("error", entry, "save the file as UTF-8");
    if (this.reading.isStrict && node.type === "PLAIN" && /^\S/.test(node.comment ?? "")) {
      return this.note("error", entry, "YAML drops all from the # on; put the value in quotes");
    }
    const unset = this.unsetIn(written);
    if (unset) return this.note("error", entry, `the variable ${unset} is not set`);
    const expanded = written.replace(VARIABLE, (all, name: string) => this.reading.env?.[name] ?? all);
    return this.parse(entry, expanded, type);
  }

  private parse<T>(entry: Entry, text: string, type: Value<T>): T | undefined {
    const parsed = type.safeParse(text);
    return parsed.success ? parsed.data : this.note("error", entry, parsed.error.issues[0]?.message ?? "not valid");
  }

  private readFile(entry: Entry, path: string): string | undefined {
    try {
      return fs.readFileSync(this.resolvePath(path), "utf8");
    } catch (error) {
      return this.note("error", entry, `cannot read ${this.resolvePath(path)} (${errorCode(error)})`);
    }
  }

  private unsetIn(written: string): string | undefined {
    const { env } = this.reading;
    return env && variablesIn(written).find((name) => !env[name]);
  }

  private resolvePath(path: string): string {
    return resolve(this.reading.folder, expandHome(path));
  }

  private follow(node: unknown): unknown {
    if (!isAlias(node)) return node;
    const place = { ...this.place, line: this.lineOf(node) };
    return (
      node.resolve(this.reading.document) ??
      this.note("error", place, "a value that begins with * names an anchor, and there is none; quote it")
    );
  }

  private keyOf(name: string): string {
    return this.place.key ? `${this.place.key}.${name}` : name;
  }

  private lineOf(node: unknown): number {
    return isNode(node) && node.range ? this.reading.lines.linePos(node.range[0]).line : this.place.line;
  }

  private note(severity: Finding["severity"], { key, line }: Entry, message: string): undefined {
    this.reading.findings.push({ severity, line, key, message });
    return undefined;
  }
}

export function variablesIn(text: string): string[] {
  return [...text.matchAll(VARIABLE)].map(([, name = ""]) => name);
}

function isBlank(node: unknown): boolean {
  if (!isScalar(node)) return node === undefined || node === null;
  return node.value === "" || node.value === null || (node.type === "PLAIN" && /^(~|null)$/i.test(String(node.value)));
}
