// Records what this version stores, for later ones to open. The home and the host's name become placeholders.
import fs from "node:fs";
import { hostname } from "node:os";
import { dirname, join } from "node:path";
import Sqlite from "better-sqlite3";
import { expect, it } from "vitest";
import { daemonsIn, stopDaemon } from "../support/account.ts";
import { ROOT } from "../support/places.ts";
import { repositoryOf } from "../support/repository.ts";
import { BEN, chatOf, startLocalBot } from "../support/telegram-chat.ts";
import { surface } from "./surface.ts";

const KEPT = /^(journal\/.*\.jsonl?|sessions\/[^/]+\/(?!undo)[^/]+\.\w+|sessions\/[^/]+\/queue\/.+|jobs\/[^/]+\/.+)$/;

function dump(file: string) {
  const db = new Sqlite(file);
  const schema = db.prepare("select name, type, sql from sqlite_master where sql is not null").all() as Record<
    string,
    string
  >[];
  const rows = schema
    .filter(({ type }) => type === "table")
    .sort((a, b) => Number(a.name === "sqlite_sequence") - Number(b.name === "sqlite_sequence"))
    .flatMap(({ name }) => {
      const values = (db.pragma(`table_info(${name})`) as { name: string }[]).map(
        (column) => `quote("${column.name}")`,
      );
      const inserts = db.prepare(
        `select 'insert into "${name}" values (' || ${values.join(" || ', ' || ")} || ')' from "${name}"`,
      );
      return [...(name === "sqlite_sequence" ? ["delete from sqlite_sequence"] : []), ...inserts.pluck().all()];
    });
  db.close();
  return `${[...schema.filter(({ name }) => name !== "sqlite_sequence").map(({ sql }) => sql), ...rows].join(";\n")};\n`;
}

it("records a sample of each format", async () => {
  const { version } = JSON.parse(fs.readFileSync(join(ROOT, "package.json"), "utf8"));
  const target = join(ROOT, "tests/fixtures/formats", version);
  expect(fs.existsSync(target), `${version} has its sample already`).toBe(false);
  const { ada, telegram, user, head } = await startLocalBot({ telegram: { admin_users: [42] } });
  repositoryOf(user, { ".farhand/check": "true" });
  await chatOf(telegram, BEN).ask(
    /\/pair \S+/.exec((await ada.ask("/pair", "It works once")).text)?.[0] ?? "",
    "You are in",
  );
  await ada.ask("/start local ~/project", "Started");
  await ada.ask("/rename old-otter", "old-otter");
  ada.press(await ada.ask("MOCK_RUN touch granted\nMOCK_SAY first", "Run this command?"), "Allow for this session");
  await ada.sees(/first\s+✓ Done/);
  await ada.ask("/run --name old-job echo trained", /old-job.*(finished|done)/i);
  await ada.ask("/schedule 0 9 1 1 * UTC MOCK_SAY yearly", "next on");
  await ada.ask("/workflow quick Fix it", "Run this command to check");
  await ada.ask("MOCK_RUN touch cut", "Run this command?");
  await ada.ask("MOCK_SAY queued", "Queued");
  await head.kill();
  const [{ folder }] = daemonsIn(user.farhandHome);
  await stopDaemon(user.farhandHome, "SIGKILL");

  const save = (path: string, text: string) => {
    fs.mkdirSync(dirname(join(target, path)), { recursive: true });
    const general = text
      .replaceAll(user.home, "@HOME@")
      .replace(new RegExp(`(?<=['"/])${hostname()}(?=['"/\\\\])`, "g"), "@HOST@");
    fs.writeFileSync(
      join(target, path),
      general.replaceAll(ROOT, "/farhand").replaceAll(user.env.ANTHROPIC_BASE_URL, "http://model"),
    );
  };
  save("surface.txt", `${surface().join("\n")}\n`);
  save("store.sql", dump(join(user.farhandHome, "farhand.db")));
  for (const path of fs.readdirSync(folder, { recursive: true, encoding: "utf8" })) {
    if (KEPT.test(path) && fs.statSync(join(folder, path)).isFile()) {
      save(join("daemon", path), fs.readFileSync(join(folder, path), "utf8"));
    }
  }
});
