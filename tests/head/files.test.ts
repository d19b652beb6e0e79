import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { inSession, labels, PNG } from "../support/bot.ts";
import { startLark } from "../support/lark-emulator.ts";
import { type Json, sendJson, startHttp } from "../support/stage.ts";
import { startTelegram } from "../support/telegram-stage.ts";
import { account, farhand, scriptedModel } from "../support/world.ts";

const file = (name: string, bytes: number, type = "text/csv") => ({ name, type, content: Buffer.alloc(bytes, "x") });
const VOICE = { name: "voice.ogg", type: "audio/ogg", content: Buffer.from("OggS sound"), isVoice: true };

describe("files from a chat", () => {
  it("are saved in a private folder under a safe name, within the pool's size and types, and are read without approval", async () => {
    const config = { file_pool: { max_size: 1000, remote_dir: "~/data", allowed_types: ["text/*"] } };
    const { ada, user, model } = await inSession("telegram", startTelegram, { config });
    const own = user.write("data/upload-2024/data.bin", "x".repeat(2000));
    const pool = join(user.home, "data", `farhand-${process.getuid?.()}`);
    const kept = () =>
      fs
        .readdirSync(pool)
        .flatMap((folder) => fs.readdirSync(join(pool, folder)).map((name) => join(pool, folder, name)));
    await ada.ask("MOCK_SAY one", /^one\n\n✓/, [file("../../escape.csv", 600)]);
    const [path] = kept();
    expect([path.split("/").at(-1), fs.statSync(path).mode & 0o777, fs.statSync(pool).mode & 0o777]).toEqual([
      "_._.._escape.csv",
      0o600,
      0o700,
    ]);
    await ada.ask(`MOCK_TOOL Read ${JSON.stringify({ file_path: path })}`, /Tool said.*xxx/);
    await ada.ask("MOCK_SAY two", /^two\n\n✓/, [file("second.csv", 1000)]);
    expect(kept()).toEqual([expect.stringMatching(/second\.csv$/)]);
    expect(fs.existsSync(own)).toBe(true);

    await ada.ask("MOCK_SAY never", "big.csv is over 1000 bytes", [file("big.csv", 1001)]);
    await ada.ask("MOCK_SAY never", "is of the type application/zip", [file("a.zip", 1, "application/zip")]);
    await ada.ask("/model opus", "/model does not take a file", [file("a.csv", 1)]);
    await ada.ask("MOCK_SAY never", "not set up to transcribe", [VOICE]);
    expect(model.timesBegun("never")).toBe(0);
  });

  it("include voice notes, which are transcribed and shown as text", async () => {
    const requests: Json[] = [];
    const service = await startHttp(({ url, headers, body }, response) => {
      requests.push([url.pathname, headers.authorization, body.model, String(body.file.content)]);
      sendJson(response, requests.length === 1 ? 200 : 500, { text: " MOCK_SAY heard" });
    });
    onTestFinished(service.close);
    const { ada } = await inSession("lark", startLark, {
      config: { transcription: { url: `${service.address}/v1/`, api_key: "speech-key" } },
    });
    await ada.ask("", /^heard\n\n✓/, [VOICE]);
    expect(ada.matching("🎤 “MOCK_SAY heard”")).toHaveLength(1);
    expect(requests).toEqual([["/v1/audio/transcriptions", "Bearer speech-key", "whisper-1", "OggS sound"]]);
    await ada.ask("", "the service answered 500", [VOICE]);
  });
});

describe("files to a chat", () => {
  it("are sent by rule or offered, and never sent automatically from outside the project", async () => {
    const file_forward = { enabled: true, rules: [{ pattern: "*.png", auto: true, max_size: 1000 }] };
    const { ada, user } = await inSession("lark", startLark, { config: { file_forward } });
    user.write("project/out/table.csv", "a,b");
    fs.writeFileSync(join(user.project, "out/my plot.png"), PNG);
    user.write("project/big.png", "x".repeat(1001));
    const outside = user.write("private.png", "private");
    fs.symlinkSync(outside, join(user.project, "link.png"));
    const offer = await ada.ask(
      "MOCK_SAY See `out/my plot.png`, out/table.csv, big.png, link.png and missing.png.",
      "Files in that reply",
    );
    expect(ada.all().flatMap(({ file }) => file ?? [])).toMatchObject([{ content: PNG, isPicture: true }]);
    expect(labels(offer)).toEqual(["table.csv (3 bytes)", "big.png (1001 bytes)", `${outside} (7 bytes)`]);
    await ada.press(offer, `${outside} (7 bytes)`);
    expect(String((await ada.getsFile(offer.order)).file?.content)).toBe("private");

    fs.truncateSync(user.write("project/model.pt", ""), 30_000_001);
    await ada.ask("/get model.pt", "the limit in this chat is 28.6 MiB");
    await ada.ask("/get out", "There is no file out");
  });

  it("arrive before `farhand run` ends", async () => {
    const user = account((await scriptedModel()).env);
    user.write("project/result.txt", "the result");
    const { code } = await farhand(user, ["run", "local", ".", 'MOCK_RUN "$FARHAND" send result.txt']);
    const received = join(user.farhandHome, "received");
    const paths = fs.readdirSync(received, { recursive: true, encoding: "utf8" });
    const copies = paths.filter((path) => path.endsWith("result.txt"));
    expect([code, ...copies.map((path) => fs.readFileSync(join(received, path), "utf8"))]).toEqual([0, "the result"]);
  });
});

describe("shared skills", () => {
  it("overwrite nothing, add instructions only where there are none, and leave git clean", async () => {
    const user = account((await scriptedModel()).env);
    const git = (...args: string[]) =>
      execFileSync("git", ["-c", "user.name=t", "-c", "user.email=t@localhost", ...args], {
        cwd: user.project,
        env: user.env,
        encoding: "utf8",
      });
    user.write("project/.claude/skills/own/SKILL.md", "the project's");
    user.write("project/sub/AGENTS.md", "the project's");
    user.write("project/sub/deep/file", "");
    user.write("project/linked/file", "");
    fs.symlinkSync(user.bin, join(user.project, "linked/.claude"));
    git("init", "-q");
    git("add", "-A");
    git("commit", "-qm", "First");
    for (const path of ["own/SKILL.md", "own/more.md", "new/SKILL.md", "AGENTS.md"]) {
      user.write(`.farhand/skills/${path}`, "shared");
    }
    user.write(".farhand/skills/new/bin/run.sh", "#!/bin/sh");
    user.write(".farhand/config.yaml", "peers:\n  local:\n");
    expect(
      (
        await farhand(
          user,
          ["chat"],
          "/start local ./sub/deep\n/start local ./linked\n/start local .\n/start local .\n/start local ~\n",
        )
      ).code,
    ).toBe(0);

    const copied = git("status", "--porcelain", "--ignored", "--untracked-files=all").trim().split("\n").sort();
    const skill = (folder: string, ...paths: string[]) => paths.map((path) => `!! ${folder}.claude/skills/${path}`);
    const fresh = ["new/SKILL.md", "new/bin/run.sh"];
    expect(copied).toEqual([
      ...skill("", ...fresh),
      "!! CLAUDE.md",
      "!! linked/CLAUDE.md",
      ...skill("sub/deep/", ...fresh, "own/SKILL.md", "own/more.md"),
    ]);
    expect(fs.statSync(join(user.project, ".claude/skills/new/bin/run.sh")).mode & 0o100).toBe(0o100);
    expect(
      ["CLAUDE.md", ".claude/skills", "bin/skills"].filter((path) => fs.existsSync(join(user.home, path))),
    ).toEqual([]);
  });

  it("are Farhand's own set by default, and the agent finds them", async () => {
    const user = account((await scriptedModel()).env);
    const { stdout } = await farhand(user, ["run", "local", ".", 'MOCK_TOOL Skill {"skill":"long-runs"}']);
    expect(stdout).toContain("Launching skill: long-runs");
  });
});
