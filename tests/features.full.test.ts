import fs from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { ROOT } from "./support/places.ts";
import { account, launch, scratchFolder, scriptedModel } from "./support/world.ts";

const TYPE_CHECK_TIMEOUT_MS = 400_000;

/** A copy of the sources that a test may change. It shares the project's dependencies. */
function copyProject() {
  const root = scratchFolder();
  fs.symlinkSync(join(ROOT, "node_modules"), join(root, "node_modules"));
  for (const name of ["bin", "packages", "scripts", "skills", "package.json", "tsconfig.json"]) {
    fs.cpSync(join(ROOT, name), join(root, name), { recursive: true, verbatimSymlinks: true });
  }
  const pathOf = (file: string) => join(root, "packages/head/src", file);
  return {
    root,
    pathOf,
    edit(file: string, change: (text: string) => string) {
      const text = fs.readFileSync(pathOf(file), "utf8");
      expect(change(text)).not.toBe(text);
      fs.writeFileSync(pathOf(file), change(text));
    },
    typeCheck: () =>
      launch(process.execPath, [join(ROOT, "node_modules/typescript/bin/tsc"), "-p", root], { env: {} }).ended,
  };
}

it(
  "compiles a head without features/schedules and its registration",
  async () => {
    const { pathOf, edit, typeCheck } = copyProject();
    fs.rmSync(pathOf("features/schedules"), { recursive: true });
    edit("features/all.ts", (text) => text.replace(/^.*\bschedulesFeature\b.*\n/gm, ""));
    expect(await typeCheck()).toMatchObject({ code: 0, stdout: "" });
  },
  TYPE_CHECK_TIMEOUT_MS,
);

it(
  "builds and runs the feature that CONTRIBUTING.md adds",
  async () => {
    const { root, pathOf, edit, typeCheck } = copyProject();
    const guide = fs.readFileSync(join(ROOT, "CONTRIBUTING.md"), "utf8");
    for (const [, file, code] of guide.matchAll(/```ts\n\/\/ (\S+)\n(.*?)```/gs)) {
      fs.mkdirSync(dirname(pathOf(file)), { recursive: true });
      fs.appendFileSync(pathOf(file), code);
    }
    edit(
      "features/all.ts",
      (text) => `import { notesFeature } from "./notes/feature.ts";\n${text.replace("\n];", "\n  notesFeature,\n];")}`,
    );
    edit("db/migrations.ts", (text) => text.replace(/(MIGRATIONS.*?= \[.*?),?\s*\];/s, "$1, addNotes];"));
    expect(await typeCheck()).toMatchObject({ code: 0, stdout: "" });

    const user = account((await scriptedModel()).env);
    user.write(".farhand/config.yaml", "max_notes: 2\n");
    const chat = launch(process.execPath, [join(root, "bin/farhand.js"), "chat"], { env: user.env });
    chat.child.stdin.end("/start local ~/project\n/note one\n/note two\n/note three\n");
    const { stdout, stderr } = await chat.ended;
    expect(stdout).toContain("Notes so far: one; two");
    expect(stderr).toContain("no room for another note");
  },
  TYPE_CHECK_TIMEOUT_MS,
);
