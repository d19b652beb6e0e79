import fc from "fast-check";
import { expect, it } from "vitest";
import { fillPlaceholders, parseCustomCommand } from "./custom-commands.ts";

it.each([
  ["Fix $1 in $2", "#12 'my file.py'", "Fix #12 in my file.py"],
  ["Fix $1", "“a b” and be brief", "Fix a b\n\nand be brief"],
  ["Review", "the  parser", "Review\n\nthe  parser"],
  ["$1 and $2", "one", "one and $2"],
  ["It costs $10, or $1.50; awk '{print \\$1}'", "", "It costs $10, or $1.50; awk '{print $1}'"],
])("fills %j with %j", (body, given, filled) => expect(fillPlaceholders(body, given)).toBe(filled));

it("treats the arguments as text, whatever they contain", () => {
  const piece = fc.oneof(fc.string(), fc.constantFrom("$1", "$ARGUMENTS", "$&", "\\$1", '"', "\n"));
  fc.assert(
    fc.property(fc.array(piece), (pieces) => {
      const given = pieces.join("").trim();
      expect(fillPlaceholders("<$ARGUMENTS>", given)).toBe(`<${given}>`);
    }),
  );
});

it.each([
  ["---\r\ndescription: Tidies\r\nallowed-tools: Bash\r\n---\r\nTidy up", "Tidies", "Tidy up"],
  ["---\nFirst this.\n---", "--- First this. ---", "---\nFirst this.\n---"],
  ["Tidy up\n", "Tidy up", "Tidy up"],
  ["---\nargument-hint: [a] [b]\n---\nTidy up", "Tidy up", "Tidy up"],
])("reads %j", (source, description, body) => expect(parseCustomCommand(source)).toEqual({ description, body }));
