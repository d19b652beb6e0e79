import { quote } from "@farhand/protocol";
import fc from "fast-check";
import { expect, it } from "vitest";
import { commandAsWritten } from "./commands.ts";

const place = { cwd: "/project", env: {} };
const script = fc.string({ unit: fc.constantFrom(..."ab '\"\\$`\n;🙂"), minLength: 1 });
const doubleQuoted = (text: string) => `"${text.replace(/[$`"\\]/g, "\\$&")}"`;

it("reads back any script, however it was quoted", () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(script, fc.constantFrom(quote, doubleQuoted)), { minLength: 1 }), (pieces) => {
      const word = pieces.map(([text, inQuotes]) => inQuotes(text)).join("");
      expect(commandAsWritten(`/bin/bash -lc ${word}`, undefined, place)).toBe(pieces.map(([text]) => text).join(""));
    }),
  );
});

it("keeps an unknown shell, extra arguments and another folder visible", () => {
  for (const line of ["./bash -lc ls", "/tmp/bin/sh -c ls", "/bin/sh -c ls extra", "/bin/sh -c 'ls"]) {
    expect(commandAsWritten(line, "/project", place)).toBe(line);
  }
  expect(commandAsWritten("/bin/sh -c 'rm x'", "/my data", place)).toBe("cd '/my data' && rm x");
});
