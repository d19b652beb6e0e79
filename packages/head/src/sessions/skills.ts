import fs from "node:fs";
import { join } from "node:path";
import type { SharedFile } from "@farhand/protocol";
import type { Config } from "../config/config.ts";
import { UserError } from "../lib/errors.ts";

/** The skills are sent in one call, as base64. */
const MAX_BYTES = 4 * 2 ** 20;
const INSTRUCTIONS = ["AGENTS.md", "CLAUDE.md", "GEMINI.md"];
/** A folder of skills, or one laid out like a project. */
const SKILL_PARENTS = [".", "skills", ".claude/skills", ".agents/skills"];

/** Reads the skills of the folder that the config names, or else of the first folder that has any. */
export function readSharedSkills(
  { sync_on_start, shared_dir }: Config["skills"],
  folders: readonly string[],
): SharedFile[] {
  for (const folder of sync_on_start ? (shared_dir ? [shared_dir] : folders) : []) {
    const files = readSkillsIn(folder);
    if (files.length > 0) return files;
  }
  return [];
}

/** Each folder with a `SKILL.md`, and one instruction file. */
function readSkillsIn(folder: string): SharedFile[] {
  let bytes = 0;
  const read = (file: string, skill: string | undefined, path: string): SharedFile[] => {
    const stat = fs.statSync(file, { throwIfNoEntry: false });
    if (!stat?.isFile()) return [];
    bytes += stat.size;
    if (bytes > MAX_BYTES) {
      const next = "Make it smaller, or set `skills.sync_on_start: false`.";
      throw new UserError("skills_too_large", { message: `The skills in ${folder} are over 4 MiB.`, next });
    }
    return [{ skill, path, base64: fs.readFileSync(file, "base64"), executable: (stat.mode & 0o100) !== 0 }];
  };
  const skills = new Map<string, string>();
  for (const parent of SKILL_PARENTS.map((name) => join(folder, name)).filter((each) => fs.existsSync(each))) {
    for (const name of fs.readdirSync(parent)) {
      if (/^\w[\w.-]*$/.test(name) && fs.existsSync(join(parent, name, "SKILL.md"))) {
        skills.set(name, join(parent, name));
      }
    }
  }
  const instructions = INSTRUCTIONS.find((name) => fs.existsSync(join(folder, name)));
  return [
    ...(instructions ? read(join(folder, instructions), undefined, instructions) : []),
    ...[...skills].flatMap(([skill, root]) =>
      fs
        .readdirSync(root, { recursive: true, encoding: "utf8" })
        .filter((path) => !path.split("/").some((part) => part.startsWith(".")))
        .flatMap((path) => read(join(root, path), skill, path)),
    ),
  ];
}
