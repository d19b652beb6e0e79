import { expect, it } from "vitest";
import { toAction } from "./tools.ts";

it("lets Claude write its memory files without approval only for the current project", () => {
  const launch = { cwd: "/h/model.worktrees/calm-otter", env: { HOME: "/h" } };
  const kindFor = (path: string) => toAction("Write", { file_path: `/h/.claude/${path}` }, launch).kind;
  const paths = ["plans/a.md", "projects/-h-model/memory/a.md", "projects/-h-private/memory/a.md", "CLAUDE.md"];
  expect(paths.map(kindFor)).toEqual(["internal", "internal", "edit", "edit"]);
});
