import fs from "node:fs";
import { join } from "node:path";
import { Ajv2020 } from "ajv/dist/2020.js";
import type { Json } from "./stage.ts";

// What Discord checks in a request, as far as it is documented.

const published = process.env.API_SPECS_DIR
  ? new Ajv2020({ strict: false, validateFormats: false }).addSchema(
      JSON.parse(fs.readFileSync(join(process.env.API_SPECS_DIR, "discord-openapi.json"), "utf8")),
      "discord",
    )
  : undefined;

/** Validates a body against Discord's published API schema, if that is available. */
export function breachOfSchema(name: string, body: Json): string | undefined {
  const validate = published?.getSchema(`discord#/components/schemas/${name}`);
  if (published && !validate) return `no schema ${name}`;
  return validate && !validate(body) ? `${name}: ${JSON.stringify(validate.errors?.slice(0, 3))}` : undefined;
}

export function breachInMessage({ content = "", components: rows = [] }: Json, hasFile: boolean): string | undefined {
  const items: Json[] = rows.flatMap((row: Json) => row.components);
  const options: Json[] = items.flatMap((item) => item.options ?? []);
  const ids = [...items.map((item) => item.custom_id), ...options.map((option) => option.value)];
  if (content.length > 2000) return "content is over 2000";
  if (!content.trim() && !hasFile && rows.length === 0) return "the message is empty";
  if (rows.length > 5 || rows.some((row: Json) => row.components.length > 5) || options.length > 25) {
    return "too many components";
  }
  if (ids.some((id) => id.length > 100) || items.some((item) => item.label?.length > 80)) {
    return "a component is too long";
  }
  return new Set(ids).size < ids.length ? "a custom id is repeated" : undefined;
}

export function breachInCommands(commands: Json[]): string | undefined {
  const named = commands.flatMap((command) => [command, ...command.options]);
  const bad = named.find(
    ({ name, description }) => !/^[a-z\d_-]{1,32}$/.test(name) || !/^.{1,100}$/u.test(description),
  );
  return bad
    ? `bad command or option ${bad.name}`
    : commands.map((each) => breachOfSchema("ApplicationCommandUpdateRequest", each)).find(Boolean);
}

/** Without `allowed_mentions`, on an edit too, every mention counts. */
export function pingsOf({ content = "", allowed_mentions: allowed }: Json): string[] {
  const found = [...content.matchAll(/(?<!\\)<@[!&]?(\d+)>|@(everyone|here)/g)].map(([, id, all]) => id ?? all);
  return found.filter((id) => !allowed || allowed.parse?.length > 0 || allowed.users?.includes(id));
}
