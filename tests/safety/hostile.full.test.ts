import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { stringify } from "yaml";
import { describeWith } from "../support/requirements.ts";
import { PASSWORD, startMachine } from "../support/sshd.ts";
import { startHttp } from "../support/stage.ts";
import { prepareBot } from "../support/telegram-chat.ts";
import { TOKEN } from "../support/telegram-emulator.ts";
import { account, farhand, scratchFolder, scriptedModel, startHead } from "../support/world.ts";

/** Each makes a file named `owned` if a shell reads it, or leads out of its folder. */
const HOSTILE = [
  "$(touch${IFS}owned)",
  "`touch${IFS}owned`",
  "a;touch${IFS}owned",
  "a';touch${IFS}owned;'",
  'a";touch${IFS}owned;"',
  "a|touch${IFS}owned&",
  "-oProxyCommand=touch${IFS}owned",
  "../../../owned",
];
const filesUnder = (folder: string) => fs.readdirSync(folder, { recursive: true }).map(String);
const ownedIn = (...folders: string[]) => folders.flatMap(filesUnder).filter((path) => /(^|\/)owned$/.test(path));

describeWith(["sshd"], "hostile words", () => {
  it("as paths, names, hosts, models and git addresses reach no shell, and leave nothing behind", async () => {
    const machine = await startMachine({ env: (await scriptedModel()).env });
    const user = account();
    user.write(".ssh/known_hosts", machine.knownHostsLine);
    const config = stringify({ peers: { box: machine.peer }, skills: { sync_on_start: false } });
    const file = user.write(".farhand/config.yaml", config);
    const chat = (lines: string[]) => farhand(user, ["chat"], `${lines.join("\n")}\n`);
    const visible = () => filesUnder(machine.homeOnDisk).filter((path) => !path.startsWith("."));
    const before = visible();

    const inSession = ["/rename", "/get", "/add-machine", "/add-machine new", "/resume"].flatMap((command) =>
      HOSTILE.map((word) => `${command} ${word}`),
    );
    const starts = HOSTILE.flatMap((word) => [
      `/start ${word} ~`,
      `/start box ${word}`,
      `/start box ~/${word}`,
      `/start box ~ --cli ${word}`,
      `/start box file:///${word}`,
      `/start box file:///${word}/name`,
      `/start box ext::${word}`,
    ]);
    const refused = [...inSession, ...starts];
    const { stderr } = await chat(["/start box ~/project", ...refused]);
    expect(stderr.match(/⚠️/g)).toHaveLength(refused.length);
    expect([visible(), fs.readFileSync(file, "utf8")]).toEqual([before, config]);

    // A folder may really have such a name, and a model any.
    const name = HOSTILE.slice(0, 6).join(" ");
    fs.mkdirSync(join(machine.homeOnDisk, name));
    const { stdout } = await chat([
      `/start box ~/${name}`,
      `/model ${HOSTILE[0]}`,
      "MOCK_SAY unharmed",
      "/sh pwd",
      "/handoff",
    ]);
    expect(stdout).toMatch(/^unharmed$/m);
    expect(stdout.split("\n").map((line) => line.trim())).toContain(`${machine.home}/${name}`);
    // The line is for a person to paste. This `ssh` hands its last word to a shell, as the real one does.
    const [line] = /ssh -t .*/.exec(stdout) ?? [""];
    const pasted = `ssh() { for last; do :; done; sh -c "$last"; }; ${line}`;
    expect(spawnSync("sh", ["-c", pasted], { cwd: user.home, env: { PATH: "/usr/bin" } }).stderr.toString()).toContain(
      name,
    );
    expect(ownedIn(machine.folder, user.home)).toEqual([]);

    await chat(["/sh echo x://;true;#@"]);
    expect((await farhand(user, ["audit", "-n", "1"])).stdout).toContain("x://;true;#@");
  });

  it("as names of attached files stay in their folder", async () => {
    const model = await scriptedModel();
    const machine = await startMachine({ env: model.env });
    const { ada, user, telegram } = await prepareBot({ peers: { box: machine.peer } });
    user.write(".ssh/known_hosts", machine.knownHostsLine);
    await startHead(user);
    await ada.ask("/start box ~/project", "Started");
    const names = [...HOSTILE, "/tmp/owned", "..", "a\nowned", "..\\..\\owned", "x".repeat(999)];
    for (const [nth, file_name] of names.entries()) {
      const document = { file_id: telegram.keepFile(Buffer.from("content")), file_name };
      ada.write({ document, caption: `MOCK_SAY file${nth}.` });
    }
    await ada.sees(`file${names.length - 1}.`);
    const uploads = filesUnder(machine.homeOnDisk).filter((path) => /\/uploads\/upload-[\w-]+\/[^/\n]+$/.test(path));
    expect([uploads.length, ownedIn(machine.folder, user.home)]).toEqual([names.length, []]);
  });
});

describeWith(["sshd", "throwaway accounts"], "secrets", () => {
  it("are in no log, chat, audit entry or process list", async () => {
    const GIT_TOKEN = "git/token-4711";
    const API_KEY = "api-key-0815";
    const secrets = [TOKEN, PASSWORD, GIT_TOKEN, API_KEY];
    const commandLines = new Set<string>();
    const look = () => {
      for (const pid of fs.readdirSync("/proc").filter((name) => /^\d+$/.test(name))) {
        try {
          const line = fs.readFileSync(`/proc/${pid}/cmdline`, "utf8");
          // The person types this one below, with the key in it, and it runs for a moment.
          if (!line.replaceAll("\0", " ").includes(`grep ${API_KEY}`)) commandLines.add(line);
        } catch {}
      }
    };
    const looking = setInterval(look, 50);
    onTestFinished(() => clearInterval(looking));

    const origin = scratchFolder();
    const steps =
      "git init -q . && git -c user.name=a -c user.email=a@b commit -qm a --allow-empty && git update-server-info";
    execFileSync("sh", ["-c", steps], { cwd: origin, env: { PATH: "/usr/bin" } });
    const overheard = new Set<string | undefined>();
    const elsewhere = await startHttp(({ headers }, response) => {
      overheard.add(headers.authorization);
      response.writeHead(401, { "www-authenticate": "Basic" }).end();
    });
    onTestFinished(elsewhere.close);
    const git = await startHttp(({ url, headers }, response) => {
      look();
      if (url.pathname.startsWith("/moved")) {
        return response.writeHead(302, { location: elsewhere.address + url.pathname + url.search }).end();
      }
      if (headers.authorization !== `Basic ${btoa(`ada:${GIT_TOKEN}`)}`) {
        return response.writeHead(401, { "www-authenticate": "Basic" }).end();
      }
      const path = join(origin, url.pathname.replace("/private", ".git"));
      return fs.existsSync(path) ? response.end(fs.readFileSync(path)) : response.writeHead(404).end();
    });
    onTestFinished(git.close);

    const machine = await startMachine({ env: (await scriptedModel()).env, sshdConfig: "PubkeyAuthentication no" });
    const peer = { ...machine.peer, password: PASSWORD, env: { LAB_API_KEY: API_KEY } };
    const { ada, user } = await prepareBot({
      peers: { box: peer, wrong: { ...peer, user: "nobody" } },
      env: { FARHAND_LOG: "debug" },
    });
    user.write(".ssh/known_hosts", machine.knownHostsLine);
    const head = await startHead(user);
    const address = git.address.replace("//", `//ada:${GIT_TOKEN}@`);
    await ada.ask("/start wrong ~", "refused the login");
    await ada.ask(`/start ${address}/private ~`, "There is no machine");
    await ada.ask(`/start box ${address}/missing`, "Could not clone");
    await ada.ask(`/start box ${address}/moved`, "Could not clone");
    expect([...overheard]).toEqual([undefined]);
    await ada.ask(`/start box ${address}/private --mode auto`, "Started");
    await ada.ask("MOCK_RUN echo $LAB_API_KEY", "Tool said: [secret]");
    await ada.ask(`/sh env | grep ${API_KEY}`, "LAB_API_KEY=[secret]");
    await ada.ask("/health wrong", "refused the login");

    const daemonLog = filesUnder(machine.homeOnDisk).find((path) => path.endsWith("daemon.log")) ?? "";
    const printed = await Promise.all(
      [["audit"], ["peers", "--json"], ["config", "check", "--json"]].map((args) => farhand(user, args)),
    );
    expect(printed[0].stdout).toContain(`${git.address}/private`);
    expect([...commandLines].join()).toContain(`${git.address}/private`);
    const seen = [
      head.output.stderr,
      fs.readFileSync(join(machine.homeOnDisk, daemonLog), "utf8"),
      ...commandLines,
      ...ada.fromBot().map(({ source }) => source ?? ""),
      ...printed.map(({ stdout }) => stdout),
    ];
    expect(seen.filter((text) => secrets.some((secret) => text.includes(secret)))).toEqual([]);
    await ada.ask("/sh git fetch && stat -c %a .git/config", /^600$/);
  });
});
