import * as z from "zod";
import type { Mapping } from "./mapping.ts";

/** What the YAML reader must know about a key, and zod has no way to say. */
export interface Annotations {
  /** Other names for the key. */
  readonly aliases?: readonly string[];
  /** The value may be given as `file:PATH`. */
  readonly isSecret?: boolean;
  /** A lone `~` is the home folder, and not YAML's null. */
  readonly isPath?: boolean;
  /** A path on the head's own machine. It is made absolute. */
  readonly isLocalPath?: boolean;
  /** Chooses another schema for some entries of a record. */
  schemaFor?(name: string): z.ZodType | undefined;
  /** Runs before a mapping is read. It may skip the mapping. */
  before?(mapping: Mapping): void;
  /** Runs on the parsed value of a mapping. */
  check?(value: unknown, mapping: Mapping): void;
}

/** A schema without the wrappers that `optional`, `default` and `transform` put around it. */
export interface Unwrapped extends Annotations {
  readonly inner: z.core.$ZodType;
  /** When it is absent, it stays absent. Any other absent mapping or list is read as an empty one. */
  readonly isOptional: boolean;
}

const registry = new WeakMap<z.core.$ZodType, Annotations>();

/** Returns a copy, since one schema is used for many keys. Annotate last: `refine` makes another copy, without them. */
export function annotate<Schema extends z.ZodType>(schema: Schema, annotations: Annotations): Schema {
  const copy = schema.clone();
  registry.set(copy, { ...registry.get(schema), ...annotations });
  return copy;
}

export function withAlias<Schema extends z.ZodType>(schema: Schema, ...aliases: string[]): Schema {
  return annotate(schema, { aliases });
}

/**
 * Adds a check that spans several keys of a mapping. Unlike zod's `refine`, it can warn, it can tell a key that is
 * absent from one whose value was invalid, and a finding does not discard the mapping's value.
 */
export function withCheck<Schema extends z.ZodType>(
  schema: Schema,
  check: (value: z.output<Schema>, mapping: Mapping) => void,
): Schema {
  return annotate(schema, { check });
}

export function unwrap(schema: z.core.$ZodType): Unwrapped {
  const own = registry.get(schema);
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodDefault) {
    return { ...unwrap(schema.unwrap()), ...own, isOptional: true };
  }
  if (schema instanceof z.ZodPipe) return { ...unwrap(schema.in), ...own };
  return { ...own, inner: schema, isOptional: false };
}
