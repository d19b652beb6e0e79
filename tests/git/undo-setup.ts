import { join } from "node:path";
import { expect } from "vitest";
import { daemonsIn } from "../support/account.ts";
import { daemonWithClaude, ofType } from "../support/daemon.ts";
import { type Repository, repositoryOf } from "../support/repository.ts";

/** The compiled daemon, with a session of Claude Code in a new repository. */
export async function setUpUndo(
  files: Record<string, string | Buffer>,
  prepare: (repository: Repository, project: string) => unknown = () => {},
) {
  const { daemon, user, model } = await daemonWithClaude();
  const repository = repositoryOf(user, files);
  prepare(repository, user.project);
  const controlsOf = (session: ReturnType<typeof daemon.sessionOf>) => ({
    session,
    /** A turn that runs a shell script. */
    async runs(script: string) {
      const events = await session.turn(`MOCK_RUN sh ${user.write("script.sh", `set -e\n${script}`)}`);
      expect(ofType(events, "tool_result")).toMatchObject([{ isError: false }]);
    },
    /** Resolves once the snapshots in progress are complete. */
    settled: () => daemon.attempt("undo.plan", { sessionId: session.sessionId, redo: true }),
    async undo(redo = false, options: object = {}) {
      const { planId } = await session.call("undo.plan", { redo, ...options });
      return session.call("undo.apply", { redo, planId, ...options });
    },
  });
  const newSession = async (params: object = {}) => controlsOf(await daemon.create({ mode: "auto", ...params }));
  const stateFile = (...parts: string[]) => join(daemonsIn(user.farhandHome)[0].folder, ...parts);
  return { daemon, user, model, repository, newSession, stateFile, ...(await newSession()) };
}
