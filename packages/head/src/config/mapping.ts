import { type Document, isAlias, isMap, isNode, isScalar, isSeq, type LineCounter } from "yaml";
import { closestMatch } from "../lib/format.ts";
import type { Secret } from "../lib/secrets.ts";

export interface Finding {
  readonly severity: "error" | "warning";
  readonly line: number;
  readonly key: string;
  /** It never quotes the value, which may be a secret in the wrong place. */
  readonly message: string;
}

export interface ReadOptions {
  /** Relative paths start here. */
  readonly folder: string;
  /** Without it, `${NAME}` is plain text. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  /** An unknown key is an error, and so is a value that a `#`, as in `Fix #12`, seems to cut short. */
  readonly isStrict?: boolean;
}

/** One YAML file, and what has been found in it so far. */
export interface YamlFile extends ReadOptions {
  readonly document: Document;
  readonly lines: LineCounter;
  readonly findings: Finding[];
  readonly secrets: Secret[];
  readonly mappings: Mapping[];
}

/** A YAML node with its place in the file. `key` is a dotted path. */
export interface Entry {
  readonly key: string;
  readonly line: number;
  readonly node: unknown;
}

const VARIABLE = /\$\{([A-Za-z_]\w*)\}/g;
/** Anything else may hold a secret: `token:123456:abc`, with no space after the colon, is all one key. */
const PRINTABLE_KEY = /^[\w.-]{1,30}$/;

/** A YAML mapping with its anchors and merge keys resolved. It knows the line of each key, and which keys were used. */
export class Mapping {
  private readonly entries = new Map<string, Entry>();
  private readonly known = new Set<string>();
  private readonly aliases = new Map<string, readonly string[]>();
  private readonly children = new Map<string, Mapping>();
  private skipped = false;

  constructor(
    readonly file: YamlFile,
    private readonly place: Entry,
  ) {
    file.mappings.push(this);
    if (isMap(place.node)) {
      this.collect(place.node, new Set());
    } else if (!isBlank(place.node)) {
      addFinding(file, "error", place, "expected indented `key: value` lines under it, with a space after each colon");
    }
  }

  get isEmpty(): boolean {
    return this.entries.size === 0;
  }

  get isSkipped(): boolean {
    return this.skipped;
  }

  /** The keys as they are written. */
  names(): string[] {
    return [...this.entries.keys()];
  }

  /** Makes a key known. From then on, its name also finds a value written under one of its aliases. */
  declare(name: string, aliases: readonly string[] = []): void {
    this.aliases.set(name, aliases);
    const [first, second] = this.lookUp(name);
    if (first && second) addFinding(this.file, "error", second, `means the same as ${first.key}; keep one of the two`);
  }

  /** A key that is absent gets the mapping's own line. */
  entry(name: string): Entry {
    return this.lookUp(name)[0] ?? { key: this.keyOf(name), line: this.place.line, node: undefined };
  }

  /** Whether the key has a value, valid or not. */
  has(name: string): boolean {
    return !isBlank(this.entry(name).node);
  }

  child(name: string): Mapping {
    const child = this.children.get(name) ?? new Mapping(this.file, this.entry(name));
    this.children.set(name, child);
    return child;
  }

  /** A single value counts as a list of one. */
  items(name: string): Entry[] {
    const entry = this.entry(name);
    if (isBlank(entry.node)) return [];
    if (!isSeq(entry.node)) return [entry];
    return entry.node.items.map((item) => ({ key: entry.key, line: this.lineOf(item), node: this.follow(item) }));
  }

  /** The first variable in the key's value that is not set. */
  unsetVariable(name: string): string | undefined {
    const { node } = this.entry(name);
    return isScalar(node) ? unsetVariableIn(String(node.value), this.file) : undefined;
  }

  /** Without a name, or if that key is absent, the finding is about the mapping itself. */
  report(severity: Finding["severity"], name: string | undefined, message: string): void {
    const entry = name === undefined ? undefined : this.lookUp(name)[0];
    addFinding(this.file, severity, entry ?? this.place, message);
  }

  /** Leaves the rest of the mapping unread, with no warning about its keys. */
  skip(): void {
    this.skipped = true;
  }

  /** Reads on as if the key were not in the file. */
  ignore(name: string): void {
    this.entries.delete(name);
    this.child(name).skip();
  }

  reportUnknownKeys(): void {
    if (this.skipped) return;
    for (const [name, entry] of this.entries) {
      if (this.known.has(name)) continue;
      // A key is indented too little as often as it is misspelled.
      const below = this.file.mappings.find(
        ({ place, known, skipped }) => !skipped && place.key.startsWith(this.keyOf("")) && known.has(name),
      );
      const meant = below?.keyOf(name) ?? closestMatch(name, [...this.known]);
      const hint = meant ? `; did you mean ${meant}?` : "";
      const place = PRINTABLE_KEY.test(name) ? entry : { ...entry, key: this.keyOf("…") };
      if (this.file.isStrict) addFinding(this.file, "error", place, `unknown key${hint}`);
      else addFinding(this.file, "warning", place, `unknown key, ignored${hint}`);
    }
  }

  private lookUp(name: string): Entry[] {
    const spellings = [name, ...(this.aliases.get(name) ?? [])];
    for (const spelling of spellings) this.known.add(spelling);
    return spellings.flatMap((spelling) => this.entries.get(spelling) ?? []);
  }

  private collect(map: unknown, seen: Set<unknown>): void {
    if (!isMap(map) || seen.has(map)) return;
    seen.add(map);
    const merged: unknown[] = [];
    for (const pair of map.items) {
      const name = String(isScalar(pair.key) ? pair.key.value : pair.key);
      const node = this.follow(pair.value);
      if (name === "<<") {
        merged.push(...(isSeq(node) ? node.items : [node]));
      } else if (!this.entries.has(name)) {
        this.entries.set(name, { key: this.keyOf(name), line: this.lineOf(pair.key), node });
      }
    }
    for (const other of merged) this.collect(this.follow(other), seen);
  }

  private follow(node: unknown): unknown {
    if (!isAlias(node)) return node;
    const target = node.resolve(this.file.document);
    if (!target) {
      const message = "a value that begins with * refers to an anchor, and there is no such anchor; put it in quotes";
      addFinding(this.file, "error", { ...this.place, line: this.lineOf(node) }, message);
    }
    return target;
  }

  private keyOf(name: string): string {
    return this.place.key ? `${this.place.key}.${name}` : name;
  }

  private lineOf(node: unknown): number {
    return isNode(node) && node.range ? this.file.lines.linePos(node.range[0]).line : this.place.line;
  }
}

export function addFinding(file: YamlFile, severity: Finding["severity"], { key, line }: Entry, message: string): void {
  file.findings.push({ severity, line, key, message });
}

export function isBlank(node: unknown): boolean {
  if (!isScalar(node)) return node === undefined || node === null;
  return node.value === "" || node.value === null || (node.type === "PLAIN" && /^(~|null)$/i.test(String(node.value)));
}

export function variablesIn(text: string): string[] {
  return [...text.matchAll(VARIABLE)].map(([, name = ""]) => name);
}

export function unsetVariableIn(text: string, { env }: ReadOptions): string | undefined {
  return env && variablesIn(text).find((name) => !env[name]);
}

export function expandVariables(text: string, { env }: ReadOptions): string {
  return text.replace(VARIABLE, (all, name: string) => env?.[name] ?? all);
}
