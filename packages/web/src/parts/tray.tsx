import type { ReactNode } from "react";
import type { Entry } from "../head.ts";
import { CardView } from "./card.tsx";
import { Icon } from "./icon.tsx";

/** Shows an error, or the reply to the last command on a page that has no conversation. */
export function Tray({
  entries,
  error,
  dismiss,
}: {
  entries: readonly Entry[];
  error: string | undefined;
  dismiss(): void;
}): ReactNode {
  const last = entries.at(-1);
  return (
    <aside className="tray" aria-label="Replies" aria-live="polite">
      {(error || last) && (
        <div>
          {error ? (
            <p className="card error">{error}</p>
          ) : (
            last?.kind === "card" && <CardView key={last.key} card={last.card} />
          )}
          <button type="button" className="quiet dismiss" aria-label="Dismiss" onClick={dismiss}>
            <Icon name="close" />
          </button>
        </div>
      )}
    </aside>
  );
}
