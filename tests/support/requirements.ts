import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { describe, it } from "vitest";

const onPath = (program: string) => spawnSync("sh", ["-c", `command -v ${program}`]).status === 0;

/** Debian keeps them off the PATH. */
export function postgresPrograms() {
  const versions = fs.existsSync("/usr/lib/postgresql") ? fs.readdirSync("/usr/lib/postgresql") : [];
  const folders = [
    ...versions.map((each) => `/usr/lib/postgresql/${each}/bin`),
    ...(process.env.PATH ?? "").split(":"),
  ];
  return folders.find((folder) => fs.existsSync(`${folder}/initdb`));
}

export const canMakeAccounts = () =>
  process.getuid?.() === 0 && spawnSync("unshare", ["--mount", "--pid", "--fork", "true"]).status === 0;

const REQUIREMENTS = {
  sshd: [() => fs.existsSync("/usr/sbin/sshd") && onPath("ssh"), "apt-get install openssh-server openssh-client"],
  curl: [() => onPath("curl"), "apt-get install curl"],
  chromium: [() => onPath("chromium"), "apt-get install chromium"],
  lsof: [() => onPath("lsof"), "apt-get install lsof"],
  tmux: [() => onPath("tmux"), "apt-get install tmux"],
  tcsh: [() => onPath("tcsh"), "apt-get install tcsh"],
  fish: [() => onPath("fish"), "apt-get install fish"],
  zsh: [() => onPath("zsh"), "apt-get install zsh"],
  dropbear: [() => fs.existsSync("/usr/sbin/dropbear"), "apt-get install dropbear-bin"],
  openssl: [() => onPath("openssl"), "apt-get install openssl"],
  postgresql: [() => postgresPrograms() !== undefined, "apt-get install postgresql"],
  slurm: [
    () => fs.existsSync("/usr/sbin/slurmd") && fs.existsSync("/usr/sbin/slurmctld") && onPath("sbatch"),
    "apt-get install slurmctld slurmd slurm-client munge",
  ],
  "throwaway accounts": [canMakeAccounts, "run the tests as root, where `unshare` works"],
} as const;

/** A suite that is skipped by name when something is missing, and fails instead where nothing may be skipped. */
export function describeWith(needs: (keyof typeof REQUIREMENTS)[], name: string, suite: () => void) {
  const missing = needs.find((need) => !REQUIREMENTS[need][0]());
  if (!missing) return describe(name, suite);
  const why = `"${name}" needs ${missing}: ${REQUIREMENTS[missing][1]}`;
  if (process.env.NO_SKIPS) {
    return it(name, () => {
      throw new Error(why);
    });
  }
  process.stderr.write(`Skipped: ${why}\n`);
  return it.skip(why);
}
