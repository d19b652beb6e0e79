import type { ReactNode } from "react";
import type { Feeds, SessionRow } from "../head.ts";
import { Badge, Page, Row, timeAgo } from "../parts/layout.tsx";

export function SessionsPage({ sessions }: { sessions: Feeds["sessions"] | undefined }): ReactNode {
  if (!sessions) return <Page title="Sessions" back="overview" />;
  const { rows, page, pageCount } = sessions;
  return (
    <Page title="Sessions" back="overview">
      <SessionRows sessions={rows} />
      <div className="buttons">
        {page > 1 && (
          <a className="button" href={`#/sessions/${page - 1}`}>
            Newer
          </a>
        )}
        <small>
          Page {page} of {pageCount}
        </small>
        {page < pageCount && (
          <a className="button" href={`#/sessions/${page + 1}`}>
            Older
          </a>
        )}
      </div>
    </Page>
  );
}

export function SessionRows({ sessions }: { sessions: readonly SessionRow[] }): ReactNode {
  return <div className="rows">{sessions.map(renderSession)}</div>;
}

function renderSession({ id, name, machine, path, cli, state, activity, usedAt }: SessionRow): ReactNode {
  return (
    <Row
      key={id}
      link={`session/${id}`}
      title={name}
      detail={`${cli} · ${machine}:${path}`}
      note={activity ?? timeAgo(usedAt)}
    >
      <Badge status={state} label={state === "asking" ? "needs you" : state} />
    </Row>
  );
}
