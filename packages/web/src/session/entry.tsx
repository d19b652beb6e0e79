import { memo, type ReactNode, useState } from "react";
import { type Entry, excerpt } from "../head.ts";
import { CardView, FileView } from "../parts/card.tsx";
import { CodeBlock } from "../parts/code.tsx";
import { formatDateTime } from "../parts/layout.tsx";
import { Markdown } from "../parts/markdown.tsx";

export const EntryView = memo(({ entry }: { entry: Entry }): ReactNode => {
  switch (entry.kind) {
    case "prompt":
      return (
        <>
          <div className="bubble">
            {entry.text && <p className="as-written">{entry.text}</p>}
            {entry.files.map((file) => (
              <FileView key={file.url} file={file} />
            ))}
          </div>
          <small>{[entry.author, formatDateTime(entry.at)].filter(Boolean).join(" · ")}</small>
        </>
      );
    case "text":
      return <Markdown body={entry.body} />;
    case "thinking":
      return (
        <Collapsible title="Thinking" hint={entry.text}>
          <p className="as-written">{entry.text}</p>
        </Collapsible>
      );
    case "tool":
      return (
        <Collapsible title={entry.tool} hint={entry.summary} failed={entry.failed}>
          {entry.input && <CodeBlock text={entry.input} />}
          {entry.result && <CodeBlock text={entry.result} />}
        </Collapsible>
      );
    case "card":
      return <CardView card={entry.card} />;
  }
});

/** The content is rendered only while it is open. */
function Collapsible({
  title,
  hint,
  failed,
  children,
}: {
  title: string;
  hint: string;
  failed?: boolean;
  children: ReactNode;
}): ReactNode {
  const [isOpen, setOpen] = useState(false);
  return (
    <details className="fold" onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>
        <strong>{title}</strong>
        <span className="clipped">{excerpt(hint, 200)}</span>
        {failed && <span className="problem">failed</span>}
      </summary>
      {isOpen && <div>{children}</div>}
    </details>
  );
}
