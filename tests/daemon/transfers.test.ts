import { randomBytes } from "node:crypto";
import { once } from "node:events";
import fs from "node:fs";
import { createServer } from "node:http";
import { connect } from "node:net";
import { dirname, join } from "node:path";
import { buffer } from "node:stream/consumers";
import fc from "fast-check";
import { describe, expect, it, onTestFinished } from "vitest";
import { ChunkPacer } from "../../packages/head/src/machines/chunk-pacer.ts";
import { DaemonClient } from "../../packages/head/src/machines/daemon-client.ts";
import { downloadFile, uploadFile } from "../../packages/head/src/machines/transfers.ts";
import { serveDaemon } from "../support/daemon.ts";
import { sendJson } from "../support/stage.ts";
import { account, scratchFolder } from "../support/world.ts";

const UPLOAD = { id: "a", name: "data.bin", poolBytes: 1e9 };

function linkTo(socket: string) {
  const client = new DaemonClient("box", async () => {
    const stream = connect(socket);
    await once(stream, "connect");
    return stream;
  });
  onTestFinished(() => client.close());
  return { client, useLink: (request) => request(client), sendChunk: new ChunkPacer().startTransfer() };
}

async function startDaemon() {
  const user = account();
  return { user, link: linkTo((await serveDaemon(user)).socket) };
}

describe("an upload in chunks", () => {
  it("produces the same file when chunks are repeated, late or early", async () => {
    const { client } = (await startDaemon()).link;
    const ranges = fc.array(fc.tuple(fc.nat(100), fc.nat(60)), { maxLength: 8 });
    let number = 0;
    await fc.assert(
      fc.asyncProperty(fc.uint8Array({ maxLength: 100, size: "max" }), ranges, async (bytes, strays) => {
        const content = Buffer.from(bytes);
        const upload = { ...UPLOAD, id: `u${number++}`, size: content.length };
        const send = (offset: number, length: number) =>
          client.upload({ ...upload, offset }, content.subarray(offset, offset + length));
        let result = await send(0, 0);
        for (const [offset, length] of strays) result = await send(offset, length);
        while (result.path === undefined) result = await send(result.received, 30);
        expect(fs.readFileSync(result.path)).toEqual(content);
      }),
      { numRuns: 40 },
    );
  });

  it("is refused before its first chunk is kept when it is too large", async () => {
    const { client } = (await startDaemon()).link;
    await expect(client.upload({ ...UPLOAD, size: 2e9, offset: 0 }, Buffer.of(1))).rejects.toMatchObject({
      code: "file_too_large",
    });
  });

  it("is removed a day after it was abandoned", async () => {
    const { client } = (await startDaemon()).link;
    const { path } = await client.upload({ ...UPLOAD, id: "first" }, Buffer.of(1));
    const pool = dirname(dirname(path));
    for (const id of ["abandoned", "slow"]) await client.upload({ ...UPLOAD, id, size: 10, offset: 0 }, Buffer.of(1));
    fs.utimesSync(join(pool, "upload-abandoned/.partial"), 0, 0);
    await client.upload({ ...UPLOAD, id: "last" }, Buffer.of(1));
    expect(fs.readdirSync(pool).sort()).toEqual(["upload-first", "upload-last", "upload-slow"]);
  });
});

describe("a download in chunks", () => {
  async function downloadWhile(change: (path: string) => void) {
    const { user, link } = await startDaemon();
    const content = randomBytes(100_000);
    const path = join(user.project, "file");
    fs.writeFileSync(path, content);
    fs.utimesSync(path, 1, 1);
    const chunks = [];
    for await (const chunk of downloadFile(path, link)) if (chunks.push(chunk) === 1) change(path);
    return Buffer.concat(chunks).equals(content);
  }

  it("leaves out what is appended meanwhile", async () => {
    expect(await downloadWhile((path) => fs.appendFileSync(path, "more"))).toBe(true);
  });

  it.each([
    ["written over", (path: string) => fs.writeFileSync(path, randomBytes(100_000))],
    ["written over with more", (path: string) => fs.writeFileSync(path, randomBytes(100_001))],
    ["truncated", (path: string) => fs.truncateSync(path, 50_000)],
    [
      "replaced",
      (path: string) => {
        fs.writeFileSync(`${path}.new`, randomBytes(200_000));
        fs.renameSync(`${path}.new`, path);
      },
    ],
  ])("fails for a file that is %s meanwhile", async (_how, change) => {
    await expect(downloadWhile(change)).rejects.toMatchObject({ code: "file_changed" });
  });
});

it("moves whole files to and from a daemon without chunked transfers, as in release 0.1", async () => {
  const folder = scratchFolder();
  let kept = Buffer.alloc(0);
  const server = createServer(async (request, response) => {
    if (request.method === "GET") return response.setHeader("content-type", "application/octet-stream").end(kept);
    kept = await buffer(request);
    sendJson(response, 200, { id: null, result: { path: "/kept" } });
  });
  await once(server.listen(join(folder, "socket")), "listening");
  onTestFinished(() => {
    server.close();
  });
  const link = linkTo(join(folder, "socket"));
  const content = randomBytes(300_000);
  fs.writeFileSync(join(folder, "file"), content);
  const path = await uploadFile(join(folder, "file"), UPLOAD, link);
  expect((await buffer(downloadFile(path, link))).equals(content)).toBe(true);
});
