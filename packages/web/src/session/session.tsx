import { type ReactNode, useState } from "react";
import type { Stream } from "../data/stream.ts";
import { Icon } from "../parts/icon.tsx";
import { Back, Dot, NotFound } from "../parts/layout.tsx";
import { ChangesView } from "./changes.tsx";
import { Composer } from "./composer.tsx";
import { History } from "./history.tsx";

export function SessionPage({ id, tab, stream }: { id: string; tab: string | undefined; stream: Stream }): ReactNode {
  const session = stream.feed("session", id);
  const [query, setQuery] = useState<string>();
  if (!session) return <NotFound value={session} what="session" back="overview" />;
  const { name, machine, path, cli, model, mode, platform, state } = session;
  const showsChanges = tab === "changes";
  const facts = [
    machine,
    `mode ${mode}`,
    model ? `${cli} (${model})` : cli,
    platform !== "web" && platform && `in ${platform}`,
    path,
  ];
  return (
    <div className="session">
      <header>
        <Back to="overview" />
        <div className="what">
          <h1>
            <span className="clipped">{name}</span>
            <Dot status={stream.feed("overview")?.sessions.find((each) => each.id === id)?.state ?? state} />
          </h1>
          <small className="clipped">{facts.filter(Boolean).join(" · ")}</small>
        </div>
        {!showsChanges && (
          <button
            type="button"
            className="quiet"
            aria-label="Search"
            aria-expanded={query !== undefined}
            onClick={() => setQuery(query === undefined ? "" : undefined)}
          >
            <Icon name="search" />
          </button>
        )}
        <div className="tabs">
          <a href={`#/session/${id}`} aria-current={showsChanges ? undefined : "page"}>
            Chat
          </a>
          <a href={`#/session/${id}/changes`} aria-current={showsChanges ? "page" : undefined}>
            Changes
          </a>
        </div>
      </header>
      {showsChanges ? <ChangesView session={session} /> : <History stream={stream} query={query} setQuery={setQuery} />}
      {state !== "closed" && (
        <div hidden={showsChanges}>
          <Composer isWorking={state === "working"} />
        </div>
      )}
    </div>
  );
}
