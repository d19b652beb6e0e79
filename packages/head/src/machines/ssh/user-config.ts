import fs from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { decodeText } from "@farhand/protocol";
import picomatch from "picomatch";
import SSHConfig, { LineType } from "ssh-config";
import { errorCode, messageOf, UserError } from "../../lib/errors.ts";
import { expandHome } from "../../lib/paths.ts";

/** What `~/.ssh/config` says of one host. Keywords are in lower case. */
export interface HostOptions {
  first(keyword: string): string | undefined;
  all(keyword: string): string[];
  /** In the order in which they were set. */
  readonly keywords: readonly string[];
}

const MAX_INCLUDE_DEPTH = 16;
/** Captures the files in a line such as `Include config.d/* # comment`. */
const INCLUDE_LINE = /^\s*include[\s=]+(.*?)(\s+#.*)?$/i;

/** The account's `~/.ssh/config` as it is now, read without OpenSSH. */
export class UserSshConfig {
  private constructor(private readonly config: SSHConfig) {}

  static read(): UserSshConfig {
    const file = join(homedir(), ".ssh", "config");
    try {
      return UserSshConfig.parse(withIncludes(file, 0));
    } catch (cause) {
      if (errorCode(cause) === "ENOENT") return UserSshConfig.parse("");
      const message = `Cannot read ${file}: ${messageOf(cause)}`;
      throw new UserError("ssh_config", { message, next: "`ssh -G HOST` shows what is wrong with it.", cause });
    }
  }

  static parse(text: string): UserSshConfig {
    return new UserSshConfig(SSHConfig.parse(text.replace(/^\ufeff/, "").replace(/\r\n/g, "\n")));
  }

  /** The names after `Host` that are not patterns. */
  aliases(): string[] {
    const names = [...this.config].flatMap((line) => {
      if (line.type !== LineType.DIRECTIVE || line.param.toLowerCase() !== "host") return [];
      return typeof line.value === "string" ? [line.value] : line.value.map(({ val }) => val);
    });
    return [...new Set(names.filter((name) => /^[^\s*?!]+$/.test(name)))];
  }

  optionsFor(alias: string): HostOptions {
    const options = this.config.compute(alias, { ignoreCase: true });
    const all = (keyword: string): string[] => [options[keyword] ?? []].flat();
    return { all, keywords: Object.keys(options), first: (keyword) => all(keyword)[0] };
  }
}

/** The file's text, with each `Include` replaced by the files that it names. */
function withIncludes(file: string, depth: number): string {
  let section = "Host *";
  const lines = decodeText(fs.readFileSync(file))
    .split(/\r?\n/)
    .map((line) => {
      if (/^\s*(host|match)[\s=]/i.test(line)) section = line;
      const patterns = INCLUDE_LINE.exec(line)?.[1]?.match(/"[^"]*"|\S+/g);
      if (!patterns || depth >= MAX_INCLUDE_DEPTH) return line;
      const files = patterns.flatMap((pattern) =>
        glob(resolve(homedir(), ".ssh", expandHome(pattern.replaceAll('"', "")))),
      );
      // An included file's last `Host` does not reach beyond that file.
      return files.map((each) => `${withIncludes(each, depth + 1)}\n${section}`).join("\n");
    });
  return lines.join("\n");
}

function glob(pattern: string): string[] {
  const inside = (folder: string, part: string): string[] => {
    if (!/[*?[]/.test(part)) return [join(folder, part)];
    const names = fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory() ? fs.readdirSync(folder).sort() : [];
    return names.filter((name) => picomatch.isMatch(name, part)).map((name) => join(folder, name));
  };
  return pattern
    .split("/")
    .reduce((paths, part) => paths.flatMap((path) => inside(path, part)), ["/"])
    .filter((path) => fs.existsSync(path) && fs.statSync(path).isFile());
}
