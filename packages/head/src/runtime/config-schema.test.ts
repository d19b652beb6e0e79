import fs from "node:fs";
import { join } from "node:path";
import { Ajv } from "ajv";
import { expect, it } from "vitest";
import { parse } from "yaml";
import { ROOT } from "../../../../tests/support/places.ts";
import { configSchema } from "./config.ts";

const read = (path: string) => fs.readFileSync(join(ROOT, path), "utf8");
const published = JSON.parse(read("config.schema.json"));
const validate = new Ajv({ allErrors: true, allowUnionTypes: true }).compile(published);
const violations = (text: string) =>
  validate(parse(text))
    ? []
    : validate.errors?.map(({ instancePath, params }) => `${instancePath} ${params.additionalProperty}`);

it("matches config.schema.json (update it with `farhand config schema > config.schema.json`)", () => {
  expect(published).toEqual(configSchema());
});

it("accepts every documented key and alias, and rejects a misspelled key", () => {
  const example = read("config.example.yaml").replace(/^( *)# (?= *(?!yaml-)[\w-]+:( |$))/gm, "$1");
  for (const text of [
    example,
    ...["documented", "other-spellings"].map((name) => read(`tests/fixtures/configs/${name}.yaml`)),
  ]) {
    expect(violations(text)).toEqual([]);
  }
  expect(
    violations("peers: {gpu: {prot: 22, agents: {mine: {comand: x}}}}\nfile_forward: {rules: [{patern: x}]}"),
  ).toEqual(["/peers/gpu prot", "/peers/gpu/agents/mine comand", "/file_forward/rules/0 patern"]);
});
