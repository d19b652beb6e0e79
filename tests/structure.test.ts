import fs from "node:fs";
import { dirname, join, normalize } from "node:path";
import { expect, it } from "vitest";
import { ROOT } from "./support/places.ts";

/** A folder may import only those before it. The files at the top of a package may import any. */
const LAYERS = {
  head: "base config chat store machines access files git outbox jobs turns schedule workflows commands engine platforms cli",
  daemon: "host network journal git agents workspace undo sessions jobs tool server",
};
/** What the command line starts, and what knows nothing but the build. */
const TOP_FILES_IMPORTED = ["cli → head.ts", "agents → build.ts", "server → build.ts"];

function sourcesOf(name: string) {
  const root = join(ROOT, "packages", name, "src");
  return fs
    .readdirSync(root, { recursive: true, encoding: "utf8" })
    .filter((path) => path.endsWith(".ts") && !path.endsWith(".test.ts"))
    .map((path) => {
      const text = fs.readFileSync(join(root, path), "utf8");
      const imports = [...text.matchAll(/(?:from |import\()"(\.[^"]+)"/g)].map(([, to]) =>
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
