// Builds the dashboard into the folder that it is given, with a compressed copy beside each script and style sheet.
import fs from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { build } from "vite";

const [outDir] = process.argv.slice(2);
process.env.NODE_ENV = "production";
await build({
  root: fileURLToPath(new URL("../packages/web/src", import.meta.url)),
  // Nothing is taken from the folders around the install.
  configFile: false,
  envDir: false,
  css: { postcss: {} },
  logLevel: "error",
  oxc: { jsx: { runtime: "automatic" } },
  build: { outDir, assetsInlineLimit: 0, modulePreload: false, cssTarget: ["chrome123", "firefox120", "safari17.5"] },
});
for (const name of fs.readdirSync(join(outDir, "assets"))) {
  const file = join(outDir, "assets", name);
  fs.writeFileSync(`${file}.gz`, gzipSync(fs.readFileSync(file), { level: 9 }));
}
