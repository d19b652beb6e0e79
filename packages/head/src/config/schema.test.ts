import fs from "node:fs";
import { join } from "node:path";
import { Ajv } from "ajv";
import { expect, it } from "vitest";
import { parse } from "yaml";
import { ROOT } from "../../../../tests/support/places.ts";
import { configSchema } from "./schema.ts";

const read = (path: string) => fs.readFileSync(join(ROOT, path), "utf8");
const published = JSON.parse(read("config.schema.json"));
const validate = new Ajv({ allErrors: true, allowUnionTypes: true }).compile(published);
const complaints = (text: string) =>
  validate(parse(text))
    ? []
    : validate.errors?.map(({ instancePath, params }) => `${instancePath} ${params.additionalProperty}`);

it("is published as the code has it; `farhand config schema > config.schema.json` renews it", () => {
  expect(published).toEqual(configSchema());
});

it("takes every documented key and spelling, and marks a misspelt one", () => {
  const example = read("config.example.yaml").replace(/^( *)# (?= *(?!yaml-)[\w-]+:( |$))/gm, "$1");
  for (const text of [
    example,
    ...["documented", "other-spellings"].map((name) => read(`tests/fixtures/configs/${name}.yaml`)),
  ]) {
    expect(complaints(text)).toEqual([]);
  }
  expect(
    complaints("peers: {gpu: {prot: 22, agents: {mine: {comand: x}}}}\nfile_forward: {rules: [{patern: x}]}"),
  ).toEqual(["/file_forward/rules/0 patern", "/peers/gpu prot", "/peers/gpu/agents/mine comand"]);
});
