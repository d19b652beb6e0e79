import type { Command } from "commander";
import * as z from "zod";
import { defineProgram } from "../../packages/head/src/cli/program.ts";
import { COMMANDS } from "../../packages/head/src/features/all.ts";
import { configSchema } from "../../packages/head/src/runtime/config.ts";
import { METHODS, STREAM_METHODS, TurnEvent } from "../../packages/protocol/src/index.ts";
import type { Json } from "../support/stage.ts";

/** The dotted names of the innermost fields of a JSON Schema. */
function fieldsOf(schema: Json, path: string): string[] {
  const inner = [
    ...Object.entries(schema.properties ?? {}).flatMap(([key, each]) => fieldsOf(each, `${path}.${key}`)),
    ...[schema.items, schema.additionalProperties, ...(schema.anyOf ?? schema.oneOf ?? [])]
      .filter((each) => each instanceof Object)
      .flatMap((each) => fieldsOf(each, path)),
  ];
  return inner.length > 0 ? inner : [path];
}

const fieldsIn = (schema: z.ZodType, path: string) =>
  fieldsOf(z.toJSONSchema(schema, { io: "input", unrepresentable: "any" }), path);

function wordsOf(command: Command, path: string): string[] {
  return [
    path,
    ...command.options.flatMap(({ long, short }) => [long, short].flatMap((flag) => (flag ? `${path} ${flag}` : []))),
    ...command.commands.flatMap((each) =>
      [each.name(), ...each.aliases()].flatMap((name) => wordsOf(each, `${path} ${name}`)),
    ),
  ];
}

/** The names that people and programs may rely on, one to a line. */
export function surface(): string[] {
  const lines = [
    ...wordsOf(
      defineProgram(() => {}),
      "farhand",
    ),
    ...COMMANDS.filter(({ group }) => group).flatMap(({ name, aliases = [], flags = [] }) => [
      ...[name, ...aliases].map((each) => `/${each}`),
      ...flags.map((flag) => `/${name} --${flag.name}`),
    ]),
    ...fieldsOf(configSchema(), "config"),
    ...Object.entries({ ...METHODS, ...STREAM_METHODS }).flatMap(([name, parts]) =>
      Object.entries(parts).flatMap(([part, schema]) => fieldsIn(schema, `${name} ${part}`)),
    ),
    ...TurnEvent.options.flatMap((event) => fieldsIn(event, `event ${event.shape.type.value}`)),
  ];
  return [...new Set(lines)].sort();
}
