import fs from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { ROOT } from "../support/places.ts";

const read = (path: string) => fs.readFileSync(join(ROOT, path), "utf8");

describe("the published package", () => {
  it("has no scripts or workspaces, which make `npm install -g git+…` link to a temporary clone", () => {
    const { scripts, workspaces, dependencies } = JSON.parse(read("package.json"));
    expect(Object.keys(scripts).filter((name) => /^(prepare|build|prepack|(pre|post)?install)$/.test(name))).toEqual(
      [],
    );
    expect(workspaces).toBeUndefined();
    expect(Object.values(dependencies).join()).not.toContain("workspace:");
  });

  it.each(["pnpm-lock.yaml", "tests/agents/package-lock.json"])("%s names no registry", (lockfile) => {
    expect(read(lockfile)).not.toMatch(/tarball:|"resolved":/);
  });
});
