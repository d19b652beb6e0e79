import fs from "node:fs";
import { dirname, join, relative } from "node:path";
import { expect, it } from "vitest";
import { ROOT } from "../support/places.ts";

/** Matches `import { a } from "./a.ts"` and `export * from "./a.ts"`, but no `import type` or `export type`. */
const VALUE_IMPORT = /^(?:import|export) (?!type )[^;=]*?from "([^"]+)"/gm;

function packagesImportedBy(path: string): string[] {
  const imports = [...fs.readFileSync(path, "utf8").matchAll(VALUE_IMPORT)].map(([, specifier]) => specifier);
  return imports.flatMap((specifier) =>
    specifier.startsWith(".")
      ? packagesImportedBy(join(dirname(path), specifier))
      : [`${relative(ROOT, path)} → ${specifier}`],
  );
}

it("brings no server code into the page's bundle through the head's sources", () => {
  expect(packagesImportedBy(join(ROOT, "packages/web/src/head.ts"))).toEqual([
    "packages/head/src/lib/format.ts → fastest-levenshtein",
  ]);
});
