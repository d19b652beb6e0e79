import fs from "node:fs";
import { dirname, join, normalize } from "node:path";
import { expect, it } from "vitest";
import { COMMANDS, FEATURES } from "../packages/head/src/features/all.ts";
import { ROOT } from "./support/places.ts";

/** A folder may import only those before it. The files at the top of a package may import any. */
const LAYERS = {
  head: "lib config chat db machines outbox app sessions engine platforms http features runtime cli",
  daemon: "host network journal git agents workspace undo sessions jobs tool server",
};
/** The daemon's `build.ts` imports nothing, so any folder could import it. */
const TOP_FILES_IMPORTED = ["agents → build.ts", "server → build.ts"];

function sourcesOf(name: string) {
  const root = join(ROOT, "packages", name, "src");
  return fs
    .readdirSync(root, { recursive: true, encoding: "utf8" })
    .filter((path) => /\.tsx?$/.test(path) && !path.endsWith(".test.ts"))
    .map((path) => {
      const text = fs.readFileSync(join(root, path), "utf8");
      const imports = [...text.matchAll(/(?:from |import\(|declare module )"(\.[^"]+)"/g)].map(([, to]) =>
        normalize(join(dirname(path), to)),
      );
      return { path, text, imports };
    });
}

it.each(Object.entries(LAYERS))("has the %s's folders import in one direction", (name, layers) => {
  const order = layers.split(" ");
  const backwards = sourcesOf(name).flatMap(({ path, imports }) => {
    const [from, inner] = path.split("/");
    const isAllowed = (to: string) =>
      TOP_FILES_IMPORTED.includes(`${from} → ${to}`) ||
      (order.includes(to) && order.indexOf(to) <= order.indexOf(from));
    return inner ? imports.filter((to) => !isAllowed(to.split("/")[0])).map((to) => `${path} → ${to}`) : [];
  });
  expect(backwards).toEqual([]);
});

const HEAD = sourcesOf("head");
const CORE = HEAD.filter(({ path }) => !/^(features|runtime|cli)\/|^main\.ts$/.test(path));
const featureOf = (path: string) => /^features\/([^/]+)\//.exec(path)?.[1];

/** The paths of the files whose text matches. */
function filesMatching(sources: typeof HEAD, pattern: RegExp) {
  return sources
    .filter(({ text }) => pattern.test(text))
    .map(({ path }) => path)
    .sort();
}

it("has a core that imports no feature", () => {
  expect(CORE.length).toBeGreaterThan(100);
  const offenders = CORE.filter(({ imports }) => imports.some((to) => to.startsWith("features/")));
  expect(offenders.map(({ path }) => path)).toEqual([]);
});

it("has a core that queries no feature's table", () => {
  const declared = HEAD.filter(({ path }) => featureOf(path)).flatMap(({ text }) => {
    const block = /interface Tables \{.*?\n {2}\}/s.exec(text)?.[0] ?? "";
    return [...block.matchAll(/^ {4}(\w+):/gm)].map(([, table]) => table);
  });
  expect(declared).toEqual(expect.arrayContaining(["jobs", "runs", "usage"]));
  const query = new RegExp(`(From|Into|Table|Join)\\("(${declared.join("|")})"|from (${declared.join("|")}) where`);
  expect(filesMatching(CORE, query)).toEqual(["db/migrations.ts"]);
});

it("has each feature import only those that are registered before it", () => {
  const registry = HEAD.find(({ path }) => path === "features/all.ts").text;
  const registered = /FEATURES.*?= \[(.*?)\]/s.exec(registry)[1].match(/\w+/g);
  const rank = (folder: string) =>
    registered.indexOf(`${folder.replace(/-(\w)/g, (_, letter) => letter.toUpperCase())}Feature`);
  const backwards = HEAD.filter(({ path }) => featureOf(path)).flatMap(({ path, imports }) => {
    expect(rank(featureOf(path)), `${path} is in no registered feature`).toBeGreaterThan(0);
    const isLater = (to: string) => to === "features/all.ts" || rank(featureOf(to) ?? "") > rank(featureOf(path));
    return imports.filter(isLater).map((to) => `${path} → ${to}`);
  });
  expect(backwards).toEqual([]);
});

it("registers every operation, under a name of its own", () => {
  const defined = HEAD.flatMap(({ text }) =>
    [...text.matchAll(/= defineOperation\(\{\s*name: "([^"]+)"/g)].map(([, name]) => name),
  );
  const registered = FEATURES.flatMap(({ operations = [] }) => operations.map(({ name }) => name));
  expect(defined.sort()).toEqual([...new Set(registered)].sort());
});

it("spells each command's name once, in its reference", () => {
  const REFERENCE = /\bcommandRef(?:<[^>]*>)?\(\s*"([^"]+)"/g;
  const references = HEAD.flatMap(({ text }) => [...text.matchAll(REFERENCE)].map(([, name]) => name));
  expect(references.sort()).toEqual(COMMANDS.map(({ name }) => name).sort());
  expect(filesMatching(HEAD, /= commandRef\b/).filter((path) => !path.endsWith("/command-refs.ts"))).toEqual([]);
});

it("names no command by a string", () => {
  const names = COMMANDS.map(({ name }) => name).join("|");
  // As in `command: "stop"`, `command="stop"`, `command === "stop"` and `commandOf(item) !== "stop"`.
  const byString = new RegExp(`\\bcommand(Of\\(\\w+\\)|\\??\\.name)?(: |=| [!=]== )["\`](${names})["\`]`);
  expect(filesMatching([...HEAD, ...sourcesOf("web")], byString)).toEqual([]);
  // The compiler rejects a plain string as a `CommandName`, so only these can make one.
  expect(filesMatching([...HEAD, ...sourcesOf("web")], /\bas CommandName\b|custom<CommandName>/)).toEqual([
    "lib/invocation-schemas.ts",
    "lib/invocation.ts",
  ]);
});

it("adds only a platform's input and a due timer to the inbox", () => {
  expect(filesMatching(HEAD, /\binbox\s*\.add\(/)).toEqual(["engine/bot-engine.ts", "engine/scheduler.ts"]);
  expect(filesMatching(HEAD, /insertInto\("inbox"\)/)).toEqual(["db/repositories/inbox.ts"]);
});

it("names a platform only in its own folder, and where its keys are read", () => {
  const naming = sourcesOf("head").filter(({ text }) => /["'`](telegram|discord|lark|slack|github)["'`:]/.test(text));
  const outside = naming.map(({ path }) => path).filter((path) => !/^(platforms\/\w+\/|config\/)/.test(path));
  // That asks whether the service is called Lark or Feishu.
  expect(outside).toEqual(["cli/setup/platform.ts"]);
});

it("has no link in the manual that leads nowhere", () => {
  const pages = ["README.md", "CONTRIBUTING.md", ...fs.readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`)];
  const read = (page: string) => fs.readFileSync(join(ROOT, page), "utf8");
  const anchorsOf = (page: string) =>
    [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = pages
    .filter((page) => page.endsWith(".md"))
    .flatMap((page) =>
      [...read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].flatMap(([link, path, anchor]) => {
        const target = path ? join(dirname(page), path) : page;
        return fs.existsSync(join(ROOT, target)) && (!anchor || anchorsOf(target).includes(anchor))
          ? []
          : [`${page} ${link}`];
      }),
    );
  expect(broken).toEqual([]);
});
