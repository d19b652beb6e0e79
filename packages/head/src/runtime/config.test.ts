import fs from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { ROOT } from "../../../../tests/support/places.ts";
import { scratchFolder } from "../../../../tests/support/world.ts";
import { parseCoreConfig } from "../config/load.ts";
import { loadConfig, parseConfig } from "./config.ts";

const ENV = { TELEGRAM_TOKEN: "123:abc-DEF", DISCORD_TOKEN: "discord.token", DIRECT_TOKEN: "direct-token" };
const fixture = (name: string) => fs.readFileSync(join(ROOT, "tests/fixtures/configs", name), "utf8");
const parse = (text: string, env: Record<string, string> = ENV, folder = "/etc/farhand") =>
  parseConfig(text, { folder, env });
const problems = (text: string, env?: Record<string, string>) =>
  parse(text, env).findings.map(({ severity, line, key, message }) => `${line} ${severity} ${key}: ${message}`);

const ENCODINGS: Record<string, (text: string) => Buffer> = {
  "a byte-order mark": (text) => Buffer.from(`\ufeff${text}`),
  "UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "UTF-16, big-endian": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  "UTF-16 with no mark": (text) => Buffer.from(text, "utf16le"),
  "no-break spaces": (text) => Buffer.from(text.replace(/^ +|(?<=:) /gm, (spaces) => "\u00a0".repeat(spaces.length))),
  "a closing code fence": (text) => Buffer.from(`${text}\`\`\`\n`),
  "a comment in an old code page": (text) => Buffer.from(`${text}# café\n`, "latin1"),
  CRLF: (text) => Buffer.from(text.replaceAll("\n", "\r\n")),
};

describe("reading a config", () => {
  it("splits user@host:port", () => {
    expect(parse("peers:\n  lab: {host: 'ada@lab:2222'}").config.peers.lab).toMatchObject({
      host: "lab",
      user: "ada",
      port: 2222,
    });
  });

  it("accepts only a known agent as the default", () => {
    expect(problems("default_cli: claude-code")).toEqual([
      expect.stringMatching(/^1 error default_cli: .*claude, codex/),
    ]);
    expect(problems("default_cli: mine\nagents:\n  mine: {protocol: acp}")).toEqual([]);
  });

  it("reads the documented keys, and keeps every digit of an id", () => {
    const { config, findings } = parse(fixture("documented.yaml"));
    expect(findings.filter(({ severity }) => severity === "error")).toEqual([]);
    expect(config.peers).toMatchObject({
      bastion: { transport: "ssh", host: "bastion.example.org" },
      trainer: { proxy_jump: "bastion", default_paths: ["/data/vision", "~/notes"] },
      rented: { port: 40022, ssh_key: join(homedir(), ".ssh/rented.pem") },
    });
    expect(config.bot.discord?.allowed_chats).toEqual(["1357924680123456789"]);
    expect(config.bot.telegram?.token.reveal()).toBe(ENV.TELEGRAM_TOKEN);
    expect(config).toMatchObject({
      default_mode: "auto",
      file_forward: { rules: [{ max_size: 8_000_000, auto: true }] },
    });
    expect(JSON.stringify(config)).not.toContain("abc-DEF");
  });

  it("reads aliases as the usual keys", () => {
    const { config, findings } = parse(fixture("other-spellings.yaml"));
    expect(findings).toEqual([]);
    expect(config).toMatchObject({
      peers: {
        direct: { transport: "http", address: "https://direct.example.org:9100" },
        old: { host: "old.example.org", user: "ada", port: 2222 },
        bare: { transport: "ssh", host: "bare" },
      },
      bot: { telegram: { allowed_users: ["5550001"], admin_users: [] }, webui: { enabled: true, port: 31949 } },
      default_mode: "auto",
    });
  });

  it("finds all the mistakes at once, each with its line, and echoes no value", () => {
    expect(problems(fixture("mistakes.yaml"))).toEqual([
      "3 error peers.a.proxy_jump: the jump hosts form a loop: a → b → a",
      "6 error peers.b.port: expected a port from 1 to 65535",
      "9 error bot.telegram.token: expected only the token that @BotFather gave: digits, a colon, letters; or a variable, as ${NAME}",
      "10 warning bot.telegram.alowed_users: unknown key, ignored; did you mean allowed_users?",
      "11 error default_mode: expected auto (or bypass), code, plan or ask",
    ]);
  });

  it.each(Object.keys(ENCODINGS))("reads each file the same with %s", (encoding) => {
    for (const [name, value] of Object.entries(ENV)) vi.stubEnv(name, value);
    const file = join(scratchFolder(), "config.yaml");
    for (const name of ["documented.yaml", "other-spellings.yaml", "mistakes.yaml"]) {
      fs.writeFileSync(file, ENCODINGS[encoding](fixture(name)));
      expect(loadConfig(file)).toMatchObject(parse(fixture(name)));
    }
  });

  it("skips a platform whose secret is unset, and refuses any other unset variable", () => {
    const text = "bot:\n  telegram:\n    token: ${TOKEN}\n    allowed_users: ${ME}\n";
    expect(problems(text)).toEqual([
      "3 warning bot.telegram.token: the variable TOKEN is not set, so this platform is skipped",
    ]);
    expect(parse(text).config.bot.telegram).toBeUndefined();
    expect(problems(text, { TOKEN: "1:a" })).toEqual([
      "4 error bot.telegram.allowed_users: the variable ME is not set",
    ]);
  });

  it("reads file: secrets, anchors and a lone ~", () => {
    const folder = scratchFolder();
    fs.writeFileSync(join(folder, "token"), "1:from-file\n");
    const text = `bot: {telegram: {token: "file:token"}}
agents: {linger: 90s}
peers:
  a: &lab {user: ada, port: 022, project_path: ~, password: ~, env: {GPU: 0, MAX_TOKENS: 128000, HF_TOKEN: hf-secret}}
  b: {<<: *lab, user: bob}`;
    const { config, findings, secrets } = parse(text, {}, folder);
    expect(findings).toEqual([]);
    expect(config.agents.linger_ms).toBe(90_000);
    expect(config.peers.b).toMatchObject({
      user: "bob",
      port: 22,
      project_path: "~",
      password: undefined,
      env: { GPU: "0" },
    });
    expect(new Set(secrets.map((secret) => secret.reveal()))).toEqual(new Set(["hf-secret", "1:from-file"]));
  });

  it.each([
    ["peers:\n\ta: b", /^2 error : .*tabs/],
    ["default_mode: ask\ndefault_mode: auto", /^2 error : .*already set/],
    ["peers: [a, b]", /^1 error peers: expected indented/],
    ["peers:\nmachines:\n  a:", /^2 error machines: means the same as peers/],
    ["peers:\n  a:\n    host: -oProxyCommand=x", /^3 error peers.a.host/],
    ["bot:\n  telegram:\n    token: 1:a\n    allowed_users: ['@ada']", /^4 error .*numeric id/],
    ["bot:\n  telegram:\n    token: file:/no/such", /^3 error .*cannot read \/no\/such/],
    ["bot:\n  telegram:\n    token:1:SECRET", /^2 error bot.telegram: expected indented/],
    ['bot:\n  telegram:\n    token: "1:SECRET" SECRET', /^3 error : not valid YAML/],
    ["peers:\n  a:\n    project_path: vid\ufffdo", /^3 error .*UTF-8/],
    ["telegram:\n  token: 1:SECRET", /^1 warning telegram: .*did you mean bot.telegram\?/],
    ["bot:\n  telegram:\n  token: 1:SECRET", /^3 warning bot.token: .*did you mean bot.telegram.token\?/],
    ["peers:\n  a: *nowhere", /^2 error .*anchor/],
  ])("explains %j", (text, expected) => {
    expect(problems(text)).toEqual([expect.stringMatching(expected)]);
    expect(problems(text).join()).not.toContain("SECRET");
  });

  it("ignores another program's config.yaml in the working folder", () => {
    const folder = scratchFolder();
    vi.stubEnv("FARHAND_HOME", join(folder, "home"));
    const cwd = vi.spyOn(process, "cwd").mockReturnValue(folder);
    onTestFinished(() => cwd.mockRestore());
    fs.writeFileSync(join(folder, "config.yaml"), "database:\n  host: db\n");
    expect(loadConfig(undefined)).toMatchObject({ file: undefined, findings: [] });
    fs.writeFileSync(join(folder, "config.yaml"), "peers:\n  gpu-1:\n");
    expect(loadConfig(undefined)).toMatchObject({ file: join(folder, "config.yaml"), isFromWorkingFolder: true });
  });

  it("accepts a file of 1 MiB, and refuses one byte more", () => {
    const file = join(scratchFolder(), "config.yaml");
    fs.writeFileSync(file, "#".repeat(2 ** 20));
    expect(loadConfig(file).findings).toEqual([]);
    fs.appendFileSync(file, "#");
    expect(() => loadConfig(file)).toThrow("over 1 MiB");
  });

  it("reports the mistakes in the core's keys and in the features' keys together", () => {
    const text =
      "timezone: Mars\ndefault_mode: fast\nworkflows: {max_runing: 1}\nfile_forward: {rules: [{auto: yes}]}\nrole:";
    expect(problems(text)).toEqual([
      expect.stringMatching(/^1 error timezone:/),
      expect.stringMatching(/^2 error default_mode:/),
      expect.stringMatching(/^3 warning workflows.max_runing: .*did you mean max_running/),
      "4 error file_forward.rules: needs pattern",
      expect.stringMatching(/^5 warning role: .*did you mean roles/),
    ]);
  });

  it("does not report the features' keys when only the core reads the file", () => {
    expect(parseCoreConfig("/config.yaml", "timezone: UTC\nworkflows: {max_running: 1}").findings).toEqual([]);
  });

  it("warns of an agent's misspelled name", () => {
    expect(problems("agents:\n  cluade: { command: x }\n")).toEqual([expect.stringContaining("did you mean claude?")]);
  });

  it("reads the example, also with every commented key switched on", () => {
    const example = fs.readFileSync(join(ROOT, "config.example.yaml"), "utf8");
    expect(problems(example)).toEqual([]);
    expect(
      problems(example.replace(/^( *)# (?= *(?!yaml-)[\w-]+:( |$))/gm, "$1"), {
        ...ENV,
        RENTED_PASSWORD: "password",
        LARK_SECRET: "secret",
        SLACK_BOT_TOKEN: "xoxb-1",
        SLACK_APP_TOKEN: "xapp-1",
      }),
    ).toEqual([]);
  });

  it("reports findings within the file's lines for any damaged file", () => {
    const original = fixture("documented.yaml");
    const damage = fc.tuple(
      fc.nat(original.length),
      fc.nat(20),
      fc.string({ unit: fc.constantFrom(..."\n\t :-[]{}&*!|>'\"#?~a1") }),
    );
    fc.assert(
      fc.property(fc.array(damage, { maxLength: 4 }), (edits) => {
        const text = edits.reduce((all, [at, cut, added]) => all.slice(0, at) + added + all.slice(at + cut), original);
        for (const { line } of parse(text).findings) expect(line >= 1 && line <= text.split("\n").length).toBe(true);
      }),
    );
  });
});
