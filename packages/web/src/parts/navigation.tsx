import type { ReactNode } from "react";
import type { Feeds } from "../head.ts";
import { Icon, type IconName } from "./icon.tsx";
import { Dot } from "./layout.tsx";

const SECTIONS: [IconName, string][] = [
  ["overview", "Overview"],
  ["jobs", "Jobs"],
  ["workflows", "Workflows"],
  ["usage", "Usage"],
  ["settings", "Settings"],
];
const MAX_SESSIONS = 15;

interface Props {
  section: string;
  id: string;
  overview: Feeds["overview"] | undefined;
  skip(): void;
}

export function Navigation({ section, id, overview, skip }: Props): ReactNode {
  const { needs = [], sessions = [] } = overview ?? {};
  return (
    <nav aria-label="Main">
      <button type="button" className="skip" onClick={skip}>
        Skip to the page
      </button>
      <p className="brand">
        <img src="/icon.svg" alt="" />
        Farhand
      </p>
      <div className="sections">
        {SECTIONS.map(([name, title]) => (
          <a key={name} href={`#/${name}`} aria-current={name === (section || "overview") ? "page" : undefined}>
            <Icon name={name} />
            {title}
            {name === "overview" && needs.length > 0 && (
              <span className="count" title="Waiting for you">
                {needs.length}
              </span>
            )}
          </a>
        ))}
      </div>
      {sessions.length > 0 && (
        <div className="recent">
          <p className="label">Sessions</p>
          {sessions.slice(0, MAX_SESSIONS).map((session) => (
            <a
              key={session.id}
              href={`#/session/${session.id}`}
              aria-current={section === "session" && session.id === id ? "page" : undefined}
            >
              <Dot status={session.state} />
              <span className="clipped">{session.name}</span>
              <small className="clipped">{session.machine}</small>
            </a>
          ))}
        </div>
      )}
    </nav>
  );
}
