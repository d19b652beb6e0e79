// `npm run demo`: the dashboard and the terminal chat on the real Claude Code, with a scripted model for an account.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { createAccount } from "../support/account.ts";
import { FARHAND, installAgents } from "../support/places.ts";
import { repositoryOf } from "../support/repository.ts";
import { startScriptedModel } from "../support/scripted-model.ts";

const SUGGESTIONS = "Try **run the tests**, **write a file** or **ask me something**.";
const SCRIPTS: [RegExp, string][] = [
  [/\b(run|tests?)\b/i, "MOCK_RUN sh test.sh"],
  [
    /\b(write|file|create)\b/i,
    "MOCK_WRITE hello.txt\nMOCK_SAY I have written `hello.txt`. It shows under Changes, and `/undo` takes it back.",
  ],
  [/\b(ask|question)\b/i, "MOCK_ASK"],
];
const OTHERWISE = `MOCK_THINK\nMOCK_SAY This is a demo. Farhand and Claude Code are real, and the model is a script that knows three requests.\\n\\n${SUGGESTIONS}`;

installAgents("claude");
const model = await startScriptedModel({
  wordDelayMs: 40,
  improvise: (prompt) => SCRIPTS.find(([pattern]) => pattern.test(prompt))?.[1] ?? OTHERWISE,
});
const { TERM = "dumb", LANG = "C.UTF-8" } = process.env;
const user = createAccount({ ...model.env, TERM, LANG, USER: "you" });
repositoryOf(user, { "test.sh": "echo '3 passed, 0 failed'\n" });
// Its own file, so that the chat prints no second link, and the dashboard offers the project.
user.write(".farhand/config.yaml", "peers:\n  local: { default_paths: [~/project] }\n");

const run = (...args: string[]) =>
  [process.execPath, [FARHAND, ...args], { cwd: user.project, env: user.env }] as const;
const head = spawn(...run("head"));
head.stderr.resume();
const hasEnded = once(head, "exit");
while (head.exitCode === null && !fs.existsSync(join(user.farhandHome, "head.sock"))) await sleep(50);
await once(spawn(...run("run", "local", ".", "Hello")), "exit");
const newLink = () => /http\S+/.exec(execFileSync(...run("web")).toString())?.[0];
if (process.platform === "darwin" || process.env.DISPLAY || process.env.WAYLAND_DISPLAY) {
  // By way of a private file, since any account can read a command line.
  const opener = user.write("open.html", `<meta http-equiv="refresh" content="0; url=${newLink()}">`);
  spawn(process.platform === "darwin" ? "open" : "xdg-open", [opener], { stdio: "ignore", detached: true })
    .on("error", () => {})
    .unref();
}
console.log(`DEMO: the real Claude Code on a scripted model, with no account or key, in a temporary home.
Open the dashboard, go to its session, and say "run the tests", "write a file" or "ask me something":

  ${newLink()}

Or chat here, beginning with /start local .
`);
const [program, args, options] = run("chat");
const chat = spawn(program, args, { ...options, stdio: "inherit" });
// The chat ends first, so that there is something left to clear up after it.
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) process.on(signal, () => chat.kill(signal));
const [code] = await once(chat, "exit");
head.kill();
await hasEnded;
await user.remove();
model.close();
process.exitCode = code ?? 1;
