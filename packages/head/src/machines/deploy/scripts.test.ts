import { execSync } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Readable } from "node:stream";
import { expect, it, onTestFinished } from "vitest";
import { LocalLink } from "../local-link.ts";
import { runScript } from "../script.ts";
import { createArchive } from "./archive.ts";
import { RUNTIME_VERSION } from "./runtime.ts";
import { installAndStart } from "./scripts.ts";

/** Stands in for an earlier executable. What it "compiles" prints its own inode as the daemon's address. */
const COMPILER = `#!/bin/sh
printf '#!/bin/sh\\nls -i "$0"\\n' > daemon && chmod 700 daemon`;

it("keeps the executable that another head has just installed, since that head may be running it", async () => {
  const home = fs.mkdtempSync(join(tmpdir(), "farhand-install-"));
  onTestFinished(() => fs.rmSync(home, { recursive: true }));
  const folder = join(home, ".farhand/bin", execSync("echo $(uname -s)-$(uname -m)").toString().trim());
  fs.mkdirSync(folder, { recursive: true });
  fs.writeFileSync(join(folder, `farhand-daemon-${RUNTIME_VERSION}-older`), COMPILER, { mode: 0o700 });
  const install = async () => {
    const link = new LocalLink({ HOME: home, PATH: "/usr/bin:/bin" });
    const script = installAndStart({ build: "new" }, { auto_deploy: true });
    const archive = createArchive("daemon.cjs", Buffer.from(""));
    const { reports } = await runScript(link, script, Readable.from(archive.chunks));
    return reports.get("address");
  };

  const first = await install();
  expect(first).toMatch(/^ *\d+ .*-new$/);
  expect(await install()).toBe(first);
});
