import fs from "node:fs";
import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { unescape as decode } from "node:querystring";
import { LIMITS, loginIn, RpcError, withoutLogin } from "@farhand/protocol";
import { errorCode, writeFileAtomic } from "../host/files.ts";
import type { Environment } from "../host/login-environment.ts";
import { expandHome, isInside } from "../host/paths.ts";
import { type CommandResult, runCommand } from "./run-command.ts";

/** Gives git the login through the environment. In the URL, every account could read it in the process list. */
const LOGIN_HELPER = '!f() { printf "username=%s\\npassword=%s\\n" "$FARHAND_GIT_USER" "$FARHAND_GIT_PASSWORD"; }; f';

const canonical = (url: string): string => withoutLogin(url.trim()).replace(/(\.git)?\/*$/, "");

/** Clones into `parent`, or finds the clone that is there already. Returns its folder. */
export async function cloneProject(url: string, parent: string, env: Environment): Promise<string> {
  const name = /[^/:]+$/.exec(canonical(url))?.[0] ?? "";
  if (!/^\w[\w.-]*$/.test(name)) {
    throw new RpcError("clone_failed", "That address does not end in a repository's name.", "Check the address.");
  }
  const base = resolve(homedir(), expandHome(parent));
  const target = join(base, name);
  const firstMade = fs.mkdirSync(base, { recursive: true });
  const login = splitLogin(url);
  const git = (...args: string[]): Promise<CommandResult> =>
    runCommand("git", args, {
      cwd: base,
      env: { ...env, ...login?.env, GIT_TERMINAL_PROMPT: "0" },
      timeoutMs: LIMITS.cloneMs,
    }).catch((error: unknown) => {
      throw errorCode(error) === "ENOENT"
        ? new RpcError("clone_failed", "git is not installed on this machine.", "Install git and try again.")
        : error;
    });

  if (fs.existsSync(target)) {
    const origin = await git("config", "--file", join(target, ".git", "config"), "remote.origin.url");
    if (canonical(origin.output) === canonical(url)) return target;
    throw new RpcError(
      "clone_failed",
      `${target} already exists and is not a clone of that repository.`,
      "Move that folder, or use its path to start a session in it.",
    );
  }
  // Clone under a temporary name, so that an interrupted clone is never mistaken for a finished one.
  const tempFolder = fs.mkdtempSync(join(base, `.${name}-`));
  try {
    const address = login ? withoutLogin(url) : url;
    const { exitCode, output } = await git(
      ...(login?.options ?? []),
      "clone",
      "--quiet",
      "--",
      address,
      join(tempFolder, name),
    );
    if (exitCode !== 0) {
      const cause = withoutLogin(output.trim().split("\n")[0] || "it took too long");
      throw new RpcError(
        "clone_failed",
        `Could not clone: ${cause}`,
        "Check the address, and check that your account on this machine has access to the repository.",
      );
    }
    if (login) setOrigin(join(tempFolder, name), login.escapedUrl);
    fs.renameSync(join(tempFolder, name), target);
    return target;
  } finally {
    fs.rmSync(tempFolder, { recursive: true, force: true });
    if (firstMade) removeEmpty(base, firstMade);
  }
}

/** Passes the login in an HTTP URL to git for that server only, so that a redirect cannot send it elsewhere. */
function splitLogin(url: string): { options: string[]; env: Environment; escapedUrl: string } | undefined {
  const [server] = /^https?:\/\/[^/]+/.exec(withoutLogin(url)) ?? [];
  const written = loginIn(url);
  if (!server || !written) return undefined;
  const [user = "", password = ""] = written.split(/:(.*)/).map((part) => decode(part));
  // With only a user name, the account's own credential helpers are tried first, since they may know the password.
  const settings = [...(password ? ["credential.helper="] : []), `credential.${server}.helper=${LOGIN_HELPER}`];
  const escaped = [user, ...(password ? [password] : [])].map(encodeURIComponent).join(":");
  return {
    options: settings.flatMap((setting) => ["-c", setting]),
    env: {
      FARHAND_GIT_USER: user,
      FARHAND_GIT_PASSWORD: password,
      GIT_CONFIG_COUNT: "1",
      GIT_CONFIG_KEY_0: `credential.${server}.username`,
      GIT_CONFIG_VALUE_0: user,
    },
    escapedUrl: withoutLogin(url).replace("://", `://${escaped}@`),
  };
}

/** Stores the URL with its login as git would, so that a pull works, but in a file that only this account can read. */
function setOrigin(clone: string, url: string): void {
  const file = join(clone, ".git", "config");
  writeFileAtomic(
    file,
    fs.readFileSync(file, "utf8").replace(/^\turl = .*/m, () => `\turl = ${JSON.stringify(url)}`),
  );
}

function removeEmpty(folder: string, highest: string): void {
  for (let each = folder; isInside(highest, each) && fs.readdirSync(each).length === 0; each = dirname(each)) {
    fs.rmdirSync(each);
  }
}
