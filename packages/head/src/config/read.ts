import fs from "node:fs";
import { resolve } from "node:path";
import { isMap, isScalar } from "yaml";
import * as z from "zod";
import { errorCode } from "../lib/errors.ts";
import { expandHome } from "../lib/paths.ts";
import { Secret } from "../lib/secrets.ts";
import { type Annotations, unwrap } from "./annotations.ts";
import {
  addFinding,
  type Entry,
  expandVariables,
  isBlank,
  Mapping,
  unsetVariableIn,
  type YamlFile,
} from "./mapping.ts";

// These functions walk a zod schema and the YAML side by side, and build the plain input that the schema parses.
// An invalid value is reported and then left out, so that one pass finds every mistake.
// A schema may nest objects, records and arrays. Any other schema gets a scalar's text.

type Schema = z.core.$ZodType;

/** Parses a mapping. The schema must accept an empty one, since its defaults are the result if nothing else is valid. */
export function parseMapping<Output>(schema: z.ZodType<Output>, mapping: Mapping): Output {
  return schema.parse(mappingInput(schema, mapping) ?? emptyInput(schema));
}

function mappingInput(schema: Schema, mapping: Mapping): object | undefined {
  const { inner, schemaFor, before, check } = unwrap(schema);
  const shape: z.core.$ZodShape = inner instanceof z.ZodObject ? inner.shape : {};
  for (const [name, field] of Object.entries(shape)) mapping.declare(name, unwrap(field).aliases);
  before?.(mapping);
  if (mapping.isSkipped) return undefined;

  const fields = Object.entries(shape).map(([name, field]) => [name, keyInput(field, mapping, name)]);
  const freeNames = mapping.names().filter((name) => !Object.hasOwn(shape, name));
  const input = Object.fromEntries([
    ...fields,
    ...freeNames.flatMap((name) => freeEntry(inner, schemaFor, mapping, name)),
  ]);
  const parsed = z.safeParse(schema, input);
  if (!parsed.success) {
    for (const issue of parsed.error.issues) reportIssue(issue, mapping);
    return undefined;
  }
  check?.(parsed.data, mapping);
  return input;
}

/** Reads a key that the user chooses, such as a machine's name. Returns no entry if the schema has no such keys. */
function freeEntry(
  parent: Schema,
  schemaFor: Annotations["schemaFor"],
  mapping: Mapping,
  name: string,
): [string, unknown][] {
  let schema: Schema | undefined;
  let keyProblem: string | undefined;
  if (parent instanceof z.ZodObject) schema = parent.def.catchall;
  if (parent instanceof z.ZodRecord) {
    schema = schemaFor?.(name) ?? parent.valueType;
    keyProblem = z.safeParse(parent.keyType, name).error?.issues[0]?.message;
  }
  if (!schema) return [];
  if (keyProblem) mapping.report("error", name, keyProblem);
  const input = keyInput(schema, mapping, name);
  return !keyProblem && z.safeParse(schema, input).success ? [[name, input]] : [];
}

function keyInput(schema: Schema, mapping: Mapping, name: string): unknown {
  const { inner, isOptional } = unwrap(schema);
  const isList = inner instanceof z.ZodArray;
  if (!isList && !isMappingSchema(inner)) return scalarInput(schema, mapping.entry(name), mapping.file);
  if (isOptional && !mapping.has(name)) return undefined;
  if (!isList) return mappingInput(schema, mapping.child(name)) ?? emptyInput(schema);

  const { element } = inner;
  const items = mapping.items(name).map((item) => itemInput(element, item, mapping.file));
  return items.filter((item) => item !== undefined);
}

function itemInput(schema: Schema, item: Entry, file: YamlFile): unknown {
  if (isMappingSchema(unwrap(schema).inner)) return mappingInput(schema, new Mapping(file, item));
  return scalarInput(schema, item, file);
}

function scalarInput(schema: Schema, entry: Entry, file: YamlFile): string | undefined {
  const annotations = unwrap(schema);
  const isHome = annotations.isPath && isScalar(entry.node) && entry.node.value === "~";
  if (isBlank(entry.node) && !isHome) return undefined;

  const { text, problem } = scalarText(entry, annotations, file);
  const parsed = text === undefined ? undefined : z.safeParse(schema, text);
  if (!parsed?.success) {
    addFinding(file, "error", entry, problem ?? parsed?.error.issues[0]?.message ?? "not valid");
    return undefined;
  }
  if (parsed.data instanceof Secret) file.secrets.push(parsed.data);
  return text;
}

/** The text that a scalar stands for, after variables, `file:` and relative paths. */
function scalarText(
  { key, node }: Entry,
  { isSecret, isLocalPath }: Annotations,
  file: YamlFile,
): { text?: string; problem?: string } {
  if (isMap(node) && node.flow) return { problem: "expected a single value; if it begins with {, put it in quotes" };
  if (!isScalar(node)) return { problem: "expected a single value" };
  const written = String(node.value);
  // A legacy encoding cannot be recognized from its bytes. It does no harm in a comment, so only values are checked.
  if (`${key}${written}`.includes("\ufffd")) return { problem: "save the file as UTF-8" };
  if (file.isStrict && node.type === "PLAIN" && /^\S/.test(node.comment ?? "")) {
    return { problem: "YAML ignores everything after the #; put the value in quotes" };
  }
  const unset = unsetVariableIn(written, file);
  if (unset) return { problem: `the variable ${unset} is not set` };

  const text = expandVariables(written, file);
  if (isLocalPath) return { text: resolve(file.folder, expandHome(text)) };
  if (!isSecret) return { text };
  if (!text.startsWith("file:")) return { text: text.trim() };
  const path = resolve(file.folder, expandHome(text.slice("file:".length).trim()));
  try {
    return { text: fs.readFileSync(path, "utf8").trim() };
  } catch (error) {
    return { problem: `cannot read ${path} (${errorCode(error)})` };
  }
}

/** Invalid values have been reported and left out, so only refinements and required keys can still fail. */
function reportIssue({ code, path, message }: z.core.$ZodIssue, mapping: Mapping): void {
  const name = path[0] === undefined ? undefined : String(path[0]);
  if (name === undefined || code !== "invalid_type") mapping.report("error", name, message);
  else if (!mapping.has(name)) mapping.report("error", undefined, `needs ${name}`);
}

function emptyInput(schema: Schema): unknown {
  const { inner, isOptional } = unwrap(schema);
  if (isOptional) return undefined;
  if (inner instanceof z.ZodArray) return [];
  if (inner instanceof z.ZodRecord) return {};
  if (!(inner instanceof z.ZodObject)) return undefined;
  return Object.fromEntries(Object.entries<Schema>(inner.shape).map(([name, field]) => [name, emptyInput(field)]));
}

function isMappingSchema(schema: Schema): boolean {
  return schema instanceof z.ZodObject || schema instanceof z.ZodRecord;
}
