import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { expect, it, onTestFinished } from "vitest";
import { compareListings, entriesOf } from "./listings.ts";

it("compares listings that are many buffers long", () => {
  const folder = fs.mkdtempSync(join(tmpdir(), "fh-"));
  onTestFinished(() => fs.rmSync(folder, { recursive: true }));
  const write = (name: string, entries: string[]): string => {
    fs.writeFileSync(join(folder, name), entries.map((entry) => `${entry}\0`).join(""), "latin1");
    return join(folder, name);
  };
  const name = fc.tuple(fc.constantFrom("a", "a/", "\xe9"), fc.nat(30)).map(([unit, n]) => unit.repeat(1 + n * 67));
  const names = fc.uniqueArray(name, { maxLength: 90, size: "max" }).map((entries) => entries.sort());
  fc.assert(
    fc.property(names, names, (left, right) => {
      expect([...entriesOf(write("left", left))]).toEqual(left);
      expect(compareListings(join(folder, "left"), write("right", right))).toEqual({
        onlyLeft: left.filter((entry) => !right.includes(entry)),
        onlyRight: right.filter((entry) => !left.includes(entry)),
      });
    }),
  );
});
