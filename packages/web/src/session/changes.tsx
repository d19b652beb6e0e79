import { type ReactNode, useEffect, useState } from "react";
import { callApi, messageOf } from "../data/api.ts";
import { usePage, useStoredState } from "../data/hooks.ts";
import { type Changes, count, type SessionRow } from "../head.ts";
import { Empty, Scroller } from "../parts/layout.tsx";
import { type Comment, Counts, FileDiff } from "./file-diff.tsx";

/** Any further files start collapsed. */
const MAX_EXPANDED_FILES = 20;

export function ChangesView({ session: { id, state, machine } }: { session: SessionRow }): ReactNode {
  const { sendInput } = usePage();
  const [changes, setChanges] = useState<Changes | string>();
  const [comments, setComments] = useStoredState<Comment[]>(`comments ${id}`, []);
  const [refreshCount, setRefreshCount] = useState(0);
  // biome-ignore lint/correctness/useExhaustiveDependencies: the diff is fetched again on Refresh, and when a turn starts or ends.
  useEffect(() => {
    let isCurrent = true;
    callApi<Changes>(`/api/pages/${id}/changes`)
      .catch(messageOf)
      .then((answer) => {
        if (isCurrent) setChanges(answer);
      });
    return () => {
      isCurrent = false;
    };
  }, [id, state, refreshCount]);

  const send = async (): Promise<void> => {
    const inputId = `${comments.at(-1)?.id}-${comments.length}`;
    const isSent = await sendInput({ kind: "text", text: formatComments(comments), literal: true }, inputId);
    if (!isSent) return;
    sessionStorage.removeItem(`comments ${id}`);
    setComments([]);
    location.hash = `#/session/${id}`;
  };
  const { files = [], base, leftOut = [], isCut } = typeof changes === "object" ? changes : {};
  const total = (side: "added" | "removed"): number => files.reduce((sum, file) => sum + (file[side] ?? 0), 0);
  const against = base ? `against ${base}` : "since the last commit";
  return (
    <>
      <Scroller className="changes">
        <header>
          <h2>
            {files.length > 0 && (
              <>
                {count(files.length, "file")} changed {against}{" "}
                <Counts added={total("added")} removed={total("removed")} />
              </>
            )}
            {files.length === 0 && "Changes"}
          </h2>
          <button type="button" onClick={() => setRefreshCount(refreshCount + 1)}>
            Refresh
          </button>
        </header>
        {changes === undefined && <Empty>Loading the changes from {machine}…</Empty>}
        {typeof changes === "string" && <p className="card error">{changes}</p>}
        {typeof changes === "object" && files.length === 0 && <Empty>No changes {against}.</Empty>}
        {files.map((file, index) => (
          <FileDiff
            key={file.path}
            file={file}
            comments={comments}
            setComments={state === "closed" ? undefined : setComments}
            mayOpen={index < MAX_EXPANDED_FILES}
          />
        ))}
        {isCut && <p className="problem">The diff is too long, so the lines of the last files are not shown.</p>}
        {leftOut.length > 0 && (
          <small>Not shown, because they are too large or are separate repositories: {leftOut.join(", ")}</small>
        )}
      </Scroller>
      {comments.length > 0 && (
        <div className="buttons review">
          <button type="button" className="primary" onClick={send}>
            Send {count(comments.length, "comment")} to the agent
          </button>
          <button type="button" onClick={() => setComments([])}>
            Discard
          </button>
        </div>
      )}
    </>
  );
}

/** Each comment quotes its line, because the line numbers may have changed by the time the agent reads it. */
function formatComments(comments: readonly Comment[]): string {
  const parts = comments.map(
    ({ path, line: { sign, text, before, after }, words }) =>
      `${path}:${after ?? `${before} (removed)`}\n> ${sign}${text}\n${words}`,
  );
  return ["My comments on your changes:", ...parts].join("\n\n");
}
