import fs from "node:fs";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { expect, it, onTestFinished } from "vitest";
import { describeCommand } from "../../packages/head/src/app/command.ts";
import { COMMANDS } from "../../packages/head/src/features/all.ts";
import { labels, prepareStage, seat } from "../support/bot.ts";
import { startDiscord } from "../support/discord-emulator.ts";
import { repositoryOf } from "../support/repository.ts";
import type { Who } from "../support/stage.ts";
import { eventually, farhand } from "../support/world.ts";

// On Discord, which has all four ways in: text, slash commands, buttons and completions. The list is the product's
// own, so a new command is walked without a change here.

const FOR_ADMINS = ["add-machine", "remove-machine", "recover", "unpair", "restart", "update", "trust-host"];
/** These touch no machine, or show only what the sender may see. */
const FOR_ANYONE = ["help", "tool-display", "cost", "jobs", "never-mind"];

/** Ada has a session in the group, on a machine that only she may use, and its agent is waiting for an approval. */
async function setUp() {
  const stage = await startDiscord();
  stage.state.allowsThreads = false;
  const peers = {
    vault: { transport: "local", allowed_users: [`discord:${stage.ids.ada}`] },
    ours: { transport: "local" },
  };
  const { user, launch, model } = await prepareStage("discord", async () => stage, { config: { peers } });
  repositoryOf(user, { ".farhand/check": "true" });
  await launch();
  const ada = seat(stage, "ada", stage.group);
  const [, name] = /Started (\S+)/.exec((await ada.ask("/start vault ~/project", "Started")).text) ?? [];
  await ada.ask("/run --name secret-job while [ -d $PWD ]; do sleep 1; done", "is running");
  await ada.ask("/schedule in 99d MOCK_SAY vault", "Schedule #1");
  await ada.ask("/workflow quick MOCK_SAY vault", "Run this command to check");
  const approval = await ada.ask("MOCK_RUN touch approved", "Run this command?");
  const store = new Sqlite(join(user.farhandHome, "farhand.db"));
  onTestFinished(() => {
    store.close();
  });
  const rows = (query: string) => store.prepare(query).all();
  const offered = store.prepare("select invocation from buttons where invocation like '%\"allow\"%'").pluck().get();
  const args = {
    ...JSON.parse(String(offered)).args,
    machine: "vault",
    path: "~/project",
    session: name,
    name: "vault",
    mode: "auto",
    command: "touch made",
    text: "MOCK_SAY intruder",
    what: "session",
    style: "timer",
    user: stage.ids.ada,
    host: "h",
    key: "k",
    turn: "1",
    job: (rows("select id from jobs")[0] as { id: string }).id,
    free: '{"vault":0}',
  };
  const sessionId = store.prepare("select id from sessions where attached").pluck().get();
  const ownArgs = {
    "run-schedule": { session: sessionId },
    worktree: { action: "merge" },
    workflow: { action: "quick" },
    decide: { step: store.prepare("select id from steps").pluck().get(), decision: "approve" },
  };
  // As if the bot had offered every button that it has, in this chat.
  for (const { name: command } of COMMANDS) {
    store
      .prepare("insert into buttons values (?, ?, '', ?, ?)")
      .run(
        `button for ${command}`,
        `discord:${stage.group}`,
        JSON.stringify({ command, args: { ...args, ...ownArgs[command] } }),
        Date.now(),
      );
  }

  const ways = (who: Who, chat = stage.group) =>
    COMMANDS.flatMap((command) => {
      const value = { component_type: 2, custom_id: `button for ${command.name}` };
      const all = { ...args, ...ownArgs[command.name] };
      const given = describeCommand(command).options.filter((option) => option.name in all);
      const options = Object.fromEntries(given.map((option) => [option.name, all[option.name]]));
      const typed = [`/${command.name}`, ...(command.args ?? []).flatMap((arg) => all[arg.name] ?? [])].join(" ");
      const tries = [
        () => stage.press(who, stage.group, approval, value),
        () => stage.slash(who, chat, command.name, options),
        () => stage.write(who, chat, typed),
      ];
      return tries.slice(0, command.group ? 3 : 1).map((attempt) => ({ command: command.name, attempt }));
    });
  const completions = async (who: Who) => {
    const offers: string[] = [];
    for (const { name: command, options } of COMMANDS.filter(({ group }) => group).map(describeCommand)) {
      for (const option of options.filter(({ kind }) => kind === "completed")) {
        for (const others of [{}, option.name === "machine" ? {} : { machine: "vault" }]) {
          offers.push(...(await stage.complete(who, stage.group, command, { ...others, [option.name]: "" })));
        }
      }
    }
    return offers;
  };
  const state = () => ({
    tables: ["sessions", "users", "pairing_codes", "timers"].map((table) => rows(`select * from ${table}`)),
    jobs: rows("select id, ended from jobs"),
    steps: rows("select data from steps"),
    turns: rows("select id, state from turns"),
    files: [fs.readdirSync(user.project), fs.readFileSync(join(user.farhandHome, "config.yaml"), "utf8")],
    heard: model.timesBegun("intruder"),
    buttons: labels(ada.now(approval)),
  });
  const audit = async () => JSON.parse((await farhand(user, ["audit", "--json", "-n", "999"])).stdout);
  return { job: args.job, stage, ada, name, approval, user, rows, ways, completions, state, audit };
}

it("stores nothing of a stranger's, and tells them nothing, by any command, button or completion", async () => {
  const { stage, ada, name, approval, user, rows, ways, completions, state, audit } = await setUp();
  const before = [state(), ada.all().length + 1, rows("select id from inbox").length + 1];
  for (const { attempt } of [...ways("eve"), ...ways("eve", stage.privateChat("eve"))]) await attempt();
  const eve = seat(stage, "eve");
  await eve.sees("This bot is private");
  expect(eve.all().filter(({ text }) => !/^This bot is private|That code is wrong/.test(text))).toEqual([]);
  expect(await completions("eve")).toEqual([]);
  await ada.ask("/status", "waiting for an answer");
  expect([state(), ada.all().length, rows("select id from inbox").length]).toEqual(before);

  // The same ways work for Ada, so the refusals above are no fault of the test's.
  expect(await completions("ada")).toEqual(expect.arrayContaining(["vault", name, user.project]));
  await ways("ada")
    .find(({ command }) => command === "answer")
    ?.attempt();
  await eventually(() => expect(ada.now(approval).text).toContain("Allowed by Ada"));
  expect(await audit()).toMatchObject([
    { userName: "Ada", action: "start", outcome: "done", details: { machine: "vault" } },
    { action: "run" },
    { action: "schedule" },
    { action: "start" },
    { action: "workflow" },
    {
      userName: "Ada",
      action: "allow",
      outcome: "done",
      details: { subject: "touch approved", in: `${name} vault:${user.project}` },
    },
  ]);
});

it("refuses a user all that is an admin's, and all on a machine that is not theirs", { timeout: 480_000 }, async () => {
  const { job, stage, ada, name, user, ways, completions, state, audit } = await setUp();
  const before = state();
  for (const { command, attempt } of ways("ben")) {
    const after = ada.all().at(-1)?.order;
    await attempt();
    const { text } = await ada.sees("", after);
    const refusal = FOR_ADMINS.includes(command)
      ? /Only an admin/
      : /may not use vault|no session named|read a code here/;
    if (FOR_ANYONE.includes(command)) expect(text).not.toMatch(/vault/);
    else expect(`${command}: ${text}`).toMatch(refusal);
  }
  await seat(stage, "ben", stage.group).ask("/start ours ~/project", "may not use vault");
  const offers = await completions("ben");
  expect([
    offers.includes("ours"),
    offers.filter((offer) => ["vault", name, user.project, job].includes(offer)),
  ]).toEqual([true, []]);
  expect(state()).toEqual(before);
  const refused = (await audit()).filter(({ outcome }) => outcome === "admin_only");
  expect(new Set(refused.map(({ userName, action }) => `${userName} ${action}`))).toEqual(
    new Set(FOR_ADMINS.map((command) => `Ben ${command}`)),
  );
});
