import fs from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { parse, stringify } from "yaml";
import { REPOSITORY, SECRETS, startGitHub } from "../support/github-emulator.ts";
import { eventually, startHead } from "../support/world.ts";
import { building, prepareRuns } from "../workflows/setup.ts";

/** A head on GitHub and Telegram, with a checkout whose `origin` is a bare repository. It is not started. */
export async function prepareGitHub(settings = {}, play = building) {
  const github = await startGitHub();
  const runs = await prepareRuns(play, {
    peers: { "gpu-7": { transport: "local" } },
    config: { default_mode: "auto" },
  });
  const { user, repository } = runs;
  Object.assign(user.env, SECRETS);
  const origin = join(user.home, "origin.git");
  repository.git("clone", "--bare", ".", origin);
  repository.git("remote", "add", "origin", origin);
  const file = join(user.farhandHome, "config.yaml");
  const config = parse(fs.readFileSync(file, "utf8"));
  const repositories = { [REPOSITORY]: { machine: "gpu-7", path: "~/project" } };
  const configure = (more = {}) => {
    config.bot.github = { ...github.config, allowed_users: ["@ada", 43], repositories, ...settings, ...more };
    fs.writeFileSync(file, stringify(config));
  };
  configure();
  const launch = async () => {
    const head = await startHead(user);
    await eventually(() => expect(head.output.stderr).toContain("GitHub: listening as"));
    return head;
  };
  const thread = github.open(12, { title: "add.sh is wrong", body: "It prints 0.<!-- hidden words -->" });
  const onOrigin = (...args: string[]) => repository.gitIn(origin, ...args);
  return { ...runs, github, thread, launch, configure, onOrigin };
}
