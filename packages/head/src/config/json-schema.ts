import * as z from "zod";
import { unwrap } from "./annotations.ts";
import { type ConfigExtension, CoreConfig } from "./config.ts";

interface JsonSchema {
  type?: string | string[];
  description?: string;
  examples?: unknown;
  properties?: Record<string, JsonSchema>;
  additionalProperties?: JsonSchema | false;
  items?: JsonSchema;
  /** Copied from the annotations, and removed again by `loosen`. */
  aliases?: readonly string[];
}

/** Any value can be a variable or left blank, so the schema checks keys and shapes, and only suggests values. */
const SCALAR = ["string", "number", "boolean", "null"];

/** The JSON Schema of a config file, for editors. */
export function configJsonSchema(extensions: readonly ConfigExtension[]): object {
  const properties = Object.assign({}, ...[CoreConfig, ...extensions].map((each) => convert(each).properties));
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: "Farhand's config.yaml",
    ...loosen({ type: "object", properties }),
  };
}

function convert(schema: z.ZodType): JsonSchema {
  const converted = z.toJSONSchema(schema, {
    target: "draft-7",
    io: "input",
    override({ zodSchema, jsonSchema }) {
      const { aliases, isSecret } = unwrap(zodSchema);
      // zod drops the examples of a schema that transforms its input.
      Object.assign(jsonSchema, z.globalRegistry.get(zodSchema), { aliases });
      if (isSecret) jsonSchema.description = "a secret: the value, a variable, or file:PATH";
    },
  });
  return converted as JsonSchema;
}

/** Allows what the YAML reader allows: aliases, merge keys, blank values, and a single value in place of a list. */
function loosen({ type, description, examples, properties = {}, additionalProperties, items }: JsonSchema): JsonSchema {
  if (items) {
    const item = loosen(items);
    return { ...item, type: ["array", item.type ?? []].flat(), items: item };
  }
  if (type !== "object") return { type: SCALAR, description, examples };
  const keys = Object.entries(properties).flatMap(([name, property]) =>
    [name, ...(property.aliases ?? [])].map((spelling) => [spelling, loosen(property)]),
  );
  return {
    type: ["object", "null"],
    properties: { "<<": {}, ...Object.fromEntries(keys) },
    additionalProperties: additionalProperties ? loosen(additionalProperties) : false,
  };
}
