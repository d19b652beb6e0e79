import { type ReactNode, useEffect, useState } from "react";
import { call, messageOf } from "../data/api.ts";
import { useKept, usePage } from "../data/hooks.ts";
import { type Changes, count, type SessionRow } from "../head.ts";
import { Empty, Scroller } from "../parts/layout.tsx";
import { type Comment, Counts, FileDiff } from "./file-diff.tsx";

/** Past these, files begin folded. */
const OPEN_FILES = 20;

export function ChangesView({ session: { id, state } }: { session: SessionRow }): ReactNode {
  const { say } = usePage();
  const [changes, setChanges] = useState<Changes | string>();
  const [comments, setComments] = useKept<Comment[]>(`comments ${id}`, []);
  const [asked, setAsked] = useState(0);
  // biome-ignore lint/correctness/useExhaustiveDependencies: it is read again when asked, and when a turn begins or ends.
  useEffect(() => {
    let isWanted = true;
    call<Changes>(`/api/pages/${id}/changes`)
      .catch(messageOf)
      .then((answer) => isWanted && setChanges(answer));
    return () => {
      isWanted = false;
    };
  }, [id, state, asked]);

  const send = async (): Promise<void> => {
    if (
      !(await say(
        { kind: "text", text: messageFrom(comments), literal: true },
        `${comments.at(-1)?.id}-${comments.length}`,
      ))
    ) {
      return;
    }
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
          <button type="button" onClick={() => setAsked(asked + 1)}>
            Refresh
          </button>
        </header>
        {changes === undefined && <Empty>Asking the machine…</Empty>}
        {typeof changes === "string" && <p className="card error">{changes}</p>}
        {typeof changes === "object" && files.length === 0 && <Empty>No changes {against}.</Empty>}
        {files.map((file, index) => (
          <FileDiff
            key={file.path}
            {...{ file, comments }}
            setComments={state === "closed" ? undefined : setComments}
            mayOpen={index < OPEN_FILES}
          />
        ))}
        {isCut && <p className="problem">The patch is too long, so the last files show no lines.</p>}
        {leftOut.length > 0 && <small>Left out, as too large or a repository of its own: {leftOut.join(", ")}</small>}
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

/** Each quotes its line, since the numbers may have moved by the time that it is read. */
function messageFrom(comments: readonly Comment[]): string {
  const parts = comments.map(
    ({ path, line: { sign, text, before, after }, words }) =>
      `${path}:${after ?? `${before} (removed)`}\n> ${sign}${text}\n${words}`,
  );
  return ["My comments on your changes:", ...parts].join("\n\n");
}
