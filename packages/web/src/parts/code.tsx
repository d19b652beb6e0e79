import type { RootContent } from "hast";
import { createElement, Fragment, memo, type ReactNode, useState } from "react";
import { lowlight } from "./highlight.ts";
import { Scroller } from "./layout.tsx";

const MAX_HIGHLIGHTED = 20_000;

/** Highlighting wraps the text in React elements. The text is never parsed as HTML. */
export const Highlighted = memo(({ text, language }: { text: string; language?: string | null }): ReactNode => {
  if (!language || text.length > MAX_HIGHLIGHTED || !lowlight.registered(language)) return text;
  return createElement(Fragment, null, ...lowlight.highlight(language, text).children.map(render));
});

function render(node: RootContent): ReactNode {
  if (node.type !== "element") return "value" in node ? node.value : null;
  return createElement(
    "span",
    { className: [node.properties.className].flat().join(" ") },
    ...node.children.map(render),
  );
}

export function CodeBlock({ text, language }: { text: string; language?: string | null }): ReactNode {
  const [copied, setCopied] = useState<string>();
  return (
    <div className="code">
      <Scroller>
        <pre>
          <Highlighted text={text} language={language} />
        </pre>
      </Scroller>
      {isSecureContext && (
        <button type="button" onClick={() => navigator.clipboard.writeText(text).then(() => setCopied(text))}>
          {copied === text ? "Copied" : "Copy"}
        </button>
      )}
    </div>
  );
}
