import { randomBytes } from "node:crypto";
import fs from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { expect, it, onTestFinished } from "vitest";
import { stringify } from "yaml";
import { ensureBuilt } from "../../scripts/bundle.mjs";
import { startNumberingMachine } from "../support/numbering-machine.ts";
import { CACHE, ROOT } from "../support/places.ts";
import { megabytesOf } from "../support/processes.ts";
import { account, launch } from "../support/world.ts";
import { inTurns, report, reportRatio, timed } from "./figures.ts";
import { prints } from "./setup.ts";

it("a large file", async () => {
  const folder = fs.mkdtempSync(join(CACHE, "uploader-"));
  onTestFinished(() => fs.rmSync(folder, { recursive: true }));
  fs.cpSync(await ensureBuilt(), folder, { recursive: true });
  const outfile = join(folder, "uploader.js");
  await build({
    absWorkingDir: ROOT,
    entryPoints: ["tests/bench/uploader.ts"],
    outfile,
    bundle: true,
    format: "esm",
    platform: "node",
    packages: "external",
    define: { FARHAND_VERSION: '"0"' },
    alias: { "@farhand/protocol": "./packages/protocol/src/index.ts" },
  });
  const machine = await startNumberingMachine();
  await machine.run("rm .bashrc");
  const user = account();
  // Past the switch, which at this rate would be what is measured.
  user.write(".ssh/known_hosts", `[127.0.0.1]:${machine.directPort} ${machine.hostKey}\n`);
  user.write(".farhand/config.yaml", stringify({ peers: { box: { ...machine.peer, port: machine.directPort } } }));
  const uploader = launch(process.execPath, [outfile], { env: user.env });
  await prints(uploader, /done/);
  const upload = (path: string) =>
    timed(() => Promise.all([prints(uploader, /done/), uploader.child.stdin?.write(`${path}\n`)]));
  const [file, larger] = ["file", "larger"].map((name) => join(user.home, name));
  fs.writeFileSync(file, randomBytes(200e6));
  const args = [...machine.clientOptions, "-O", "-P", `${machine.directPort}`, file, "ada@127.0.0.1:file"];
  const scp = () => timed(async () => expect((await launch("scp", args, { env: user.env }).ended).code).toBe(0));
  reportRatio("A 200 MB file to the machine", ...(await inTurns(7, () => upload(file), scp)), 1.5);

  const peaks = () =>
    [uploader.child.pid, machine.daemons()[0].pid].map((pid) => Math.round(megabytesOf(pid, "VmHWM")));
  const before = peaks();
  fs.writeFileSync(larger, "");
  fs.truncateSync(larger, 2e9);
  await upload(larger);
  const isFlat = peaks().every((peak, nth) => peak < before[nth] * 1.25);
  report(
    "Peak memory of head and daemon for 2 GB, against 200 MB",
    `${peaks().join(" and ")} MB`,
    `${before.join(" and ")} MB`,
    "flat",
    isFlat,
  );
});
