import { Fragment, type KeyboardEvent, type ReactNode, useState } from "react";
import { newId } from "../data/api.ts";
import type { Changes, DiffLine } from "../head.ts";
import { Highlighted } from "../parts/code.tsx";
import { TextForm } from "../parts/text-form.tsx";

const MAX_EXPANDED_LINES = 400;
const KINDS = { "+": "added", "-": "removed", " ": "kept", "@": "gap" };

export interface Comment {
  readonly id: string;
  readonly path: string;
  readonly line: DiffLine;
  readonly words: string;
}

interface Props {
  file: Changes["files"][number];
  mayOpen: boolean;
  comments: readonly Comment[];
  /** It is `undefined` for a closed session, where no agent would read the comments. */
  setComments: ((comments: Comment[]) => void) | undefined;
}

const keyOf = ({ sign, before, after, text }: DiffLine): string => `${sign} ${before} ${after} ${text}`;

export function Counts({ added, removed }: { added?: number; removed?: number }): ReactNode {
  if (added === undefined) return <small>binary</small>;
  return (
    <small className="counts">
      <span className="free">+{added}</span> <span className="problem">−{removed}</span>
    </small>
  );
}

export function FileDiff({
  file: { path, from, change, added, removed, lines },
  mayOpen,
  comments,
  setComments,
}: Props): ReactNode {
  const [isOpen, setOpen] = useState(mayOpen && lines.length <= MAX_EXPANDED_LINES && change !== "deleted");
  // A comment is saved as it is typed, so that a stray tap cannot lose it. Cancel restores the original comment.
  const [editing, setEditing] = useState<{ key: string; button: HTMLElement; original: Comment | undefined }>();
  const commentsByLine = new Map(comments.filter((each) => each.path === path).map((each) => [keyOf(each.line), each]));
  const firstLine = lines.find(({ sign }) => sign !== "@");
  const finish = (): void => {
    editing?.button.focus();
    setEditing(undefined);
  };
  const renderLine = (line: DiffLine): ReactNode => {
    const { sign, text, before, after } = line;
    const key = keyOf(line);
    if (sign === "@") {
      return (
        <small key={key} className="gap">
          {text}
        </small>
      );
    }
    const comment = commentsByLine.get(key);
    const otherComments = (): Comment[] => comments.filter((each) => each !== comment);
    return (
      <Fragment key={key}>
        <div className={`diff-line ${KINDS[sign]}`}>
          <button
            type="button"
            disabled={!setComments}
            tabIndex={line === firstLine ? 0 : -1}
            onKeyDown={moveFocusOnArrowKey}
            aria-label={`Comment on ${sign === "-" ? "removed " : ""}line ${after ?? before} of ${path}`}
            onClick={({ currentTarget: button }) => setEditing({ key, button, original: comment })}
          >
            <span data-line={before} />
            <span data-line={after} />
          </button>
          <code data-sign={sign}>
            <Highlighted text={text} language={path.split(".").at(-1)} />
          </code>
        </div>
        {editing?.key === key ? (
          <TextForm
            label="Your comment"
            action="Add the comment"
            text={comment?.words ?? ""}
            onDone={finish}
            setText={(words) =>
              setComments?.(words === "" ? otherComments() : [...otherComments(), { id: newId(), path, line, words }])
            }
            onCancel={() => {
              setComments?.([...otherComments(), ...(editing.original ? [editing.original] : [])]);
              finish();
            }}
          />
        ) : (
          comment && (
            <div className="comment">
              <p className="as-written">{comment.words}</p>
              <button type="button" className="quiet" onClick={() => setComments?.(otherComments())}>
                Delete
              </button>
            </div>
          )
        )}
      </Fragment>
    );
  };
  return (
    <details className="file-diff" open={isOpen} onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>
        <strong>{from ? `${from} → ${path}` : path}</strong>
        {change !== "changed" && <small>{change === "added" ? "new" : change}</small>}
        <Counts added={added} removed={removed} />
      </summary>
      {isOpen && lines.map(renderLine)}
    </details>
  );
}

/** Each file is one tab stop, and the arrow keys move between its lines. */
function moveFocusOnArrowKey(event: KeyboardEvent<HTMLButtonElement>): void {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!step) return;
  event.preventDefault();
  const all = [
    ...(event.currentTarget.closest("details")?.querySelectorAll<HTMLButtonElement>(".diff-line > button") ?? []),
  ];
  all[all.indexOf(event.currentTarget) + step]?.focus();
}
