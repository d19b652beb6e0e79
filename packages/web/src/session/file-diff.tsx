import { Fragment, type KeyboardEvent, type ReactNode, useState } from "react";
import { newId } from "../data/api.ts";
import type { Changes, DiffLine } from "../head.ts";
import { Highlighted } from "../parts/code.tsx";
import { WordsForm } from "../parts/words-form.tsx";

const OPEN_LINES = 400;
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
  /** Unset where nobody would hear them. */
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
  const [isOpen, setOpen] = useState(mayOpen && lines.length <= OPEN_LINES && change !== "deleted");
  // A comment counts as it is typed, so that no stray tap can lose it. Cancel brings back what was there before.
  const [writingAt, setWritingAt] = useState<{ key: string; button: HTMLElement; before: Comment | undefined }>();
  const own = new Map(comments.filter((each) => each.path === path).map((each) => [keyOf(each.line), each]));
  const first = lines.find(({ sign }) => sign !== "@");
  const finish = (): void => {
    writingAt?.button.focus();
    setWritingAt(undefined);
  };
  const drawLine = (line: DiffLine): ReactNode => {
    const { sign, text, before, after } = line;
    const key = keyOf(line);
    if (sign === "@") {
      return (
        <small key={key} className="gap">
          {text}
        </small>
      );
    }
    const comment = own.get(key);
    const others = (): Comment[] => comments.filter((each) => each !== comment);
    return (
      <Fragment key={key}>
        <div className={`diff-line ${KINDS[sign]}`}>
          <button
            type="button"
            disabled={!setComments}
            tabIndex={line === first ? 0 : -1}
            onKeyDown={moveByArrows}
            aria-label={`Comment on ${sign === "-" ? "removed " : ""}line ${after ?? before} of ${path}`}
            onClick={({ currentTarget: button }) => setWritingAt({ key, button, before: comment })}
          >
            <span data-line={before} />
            <span data-line={after} />
          </button>
          <code data-sign={sign}>
            <Highlighted text={text} language={path.split(".").at(-1)} />
          </code>
        </div>
        {writingAt?.key === key ? (
          <WordsForm
            label="Your comment"
            action="Add the comment"
            text={comment?.words ?? ""}
            onDone={finish}
            setText={(words) =>
              setComments?.(words === "" ? others() : [...others(), { id: newId(), path, line, words }])
            }
            onCancel={() => {
              setComments?.([...others(), ...(writingAt.before ? [writingAt.before] : [])]);
              finish();
            }}
          />
        ) : (
          comment && (
            <div className="comment">
              <p className="as-written">{comment.words}</p>
              <button type="button" className="quiet" onClick={() => setComments?.(others())}>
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
        <Counts {...{ added, removed }} />
      </summary>
      {isOpen && lines.map(drawLine)}
    </details>
  );
}

/** A file is one stop for Tab, and the arrows go from line to line. */
function moveByArrows(event: KeyboardEvent<HTMLButtonElement>): void {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!step) return;
  event.preventDefault();
  const all = [
    ...(event.currentTarget.closest("details")?.querySelectorAll<HTMLButtonElement>(".diff-line > button") ?? []),
  ];
  all[all.indexOf(event.currentTarget) + step]?.focus();
}
