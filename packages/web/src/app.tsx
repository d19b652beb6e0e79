import { type ReactNode, useEffect, useMemo, useRef, useState } from "react";
import { call, messageOf, newId } from "./data/api.ts";
import { PageContext, useHash } from "./data/hooks.ts";
import { byPlace, type Stream, useStream } from "./data/stream.ts";
import type { Entry, Said } from "./head.ts";
import { JobPage, JobsPage } from "./pages/jobs.tsx";
import { OverviewPage } from "./pages/overview.tsx";
import { SessionsPage } from "./pages/sessions.tsx";
import { SettingsPage } from "./pages/settings.tsx";
import { UsagePage } from "./pages/usage.tsx";
import { RunPage, WorkflowsPage } from "./pages/workflows.tsx";
import { Navigation } from "./parts/navigation.tsx";
import { Tray } from "./parts/tray.tsx";
import { SessionPage } from "./session/session.tsx";

interface Route {
  /** The feed that it needs besides the overview. */
  readonly feed: string;
  draw(stream: Stream): ReactNode;
}

function routeFor(section: string, id: string, tab: string | undefined): Route {
  const midnight = String(new Date().setHours(0, 0, 0, 0));
  if (section === "session" && id) {
    return { feed: `session:${id}`, draw: (stream) => <SessionPage key={id} {...{ id, tab, stream }} /> };
  }
  if (section === "sessions") {
    const page = id || "1";
    return { feed: `sessions:${page}`, draw: ({ feed }) => <SessionsPage sessions={feed("sessions", page)} /> };
  }
  if (section === "jobs" && id) return { feed: `job:${id}`, draw: ({ feed }) => <JobPage job={feed("job", id)} /> };
  if (section === "jobs") return { feed: "jobs", draw: ({ feed }) => <JobsPage jobs={feed("jobs")} /> };
  if (section === "workflows" && id) {
    return { feed: `run:${id}`, draw: ({ feed }) => <RunPage run={feed("run", id)} /> };
  }
  if (section === "workflows") {
    return {
      feed: "runs",
      draw: ({ feed }) => (
        <WorkflowsPage
          runs={feed("runs")?.map((run) => feed("overview")?.runs?.find(({ id }) => id === run.id) ?? run)}
        />
      ),
    };
  }
  if (section === "usage") {
    return { feed: `usage:${midnight}`, draw: ({ feed }) => <UsagePage usage={feed("usage", midnight)} /> };
  }
  if (section === "settings") {
    return { feed: "settings", draw: ({ feed }) => <SettingsPage settings={feed("settings")} /> };
  }
  return {
    feed: "machines",
    draw: ({ feed }) => <OverviewPage overview={feed("overview")} machines={feed("machines")} />,
  };
}

export function App(): ReactNode {
  const hash = useHash();
  const [, section = "", id = "", tab] = /^#\/(\w*)\/?([\w-]{1,80})?\/?(\w+)?/.exec(hash) ?? [];
  const route = routeFor(section, id, tab);
  // A page that is no session's speaks in a chat of its own, whose replies the tray shows.
  const [trayId, setTrayId] = useState(newId);
  const [complaint, setComplaint] = useState<string>();
  const isSession = section === "session" && id !== "";
  const pageId = isSession ? id : trayId;
  const stream = useStream(pageId, `overview,${route.feed}`);
  const overview = stream.feed("overview");
  const main = useRef<HTMLElement>(null);

  const opening = stream.entries?.findLast((entry) => entry.kind === "card" && entry.card.opens);
  const now = useRef<{ last?: Entry; said?: { after: Entry | undefined } }>({});
  now.current.last = stream.entries?.at(-1);
  const page = useMemo(
    () => ({
      id: pageId,
      complain: setComplaint,
      async say(content: Said, id = newId()): Promise<boolean> {
        now.current.said = { after: now.current.last };
        setComplaint(undefined);
        return call(`/api/pages/${pageId}/input`, { body: { id, content } }).then(
          () => true,
          (error: unknown) => Boolean(setComplaint(messageOf(error))),
        );
      },
    }),
    [pageId],
  );
  useEffect(() => {
    const { said } = now.current;
    // Only the answer to something said in this tab turns the page.
    if (opening?.kind === "card" && said && (!said.after || byPlace(opening, said.after) > 0)) {
      location.hash = `#/session/${opening.card.opens}`;
    }
  }, [opening]);

  const dismiss = (): void => {
    setTrayId(newId());
    setComplaint(undefined);
  };
  useEffect(() => {
    const turn = (): void => {
      now.current.said = undefined;
      setTrayId(newId());
      setComplaint(undefined);
      main.current?.scrollTo(0, 0);
      main.current?.focus();
    };
    addEventListener("hashchange", turn);
    return () => removeEventListener("hashchange", turn);
  }, []);
  const needs = overview?.needs.length ?? 0;
  useEffect(() => {
    document.title = needs > 0 ? `(${needs}) Farhand` : "Farhand";
  }, [needs]);

  return (
    <PageContext value={page}>
      <div className={isSession ? "shell in-session" : "shell"}>
        <Navigation {...{ section, id, overview }} skip={() => main.current?.focus()} />
        <main ref={main} tabIndex={-1}>
          {stream.isLost && (
            <p className="banner" role="status">
              Reconnecting to the head. Work goes on.
            </p>
          )}
          {route.draw(stream)}
        </main>
        <Tray entries={isSession ? [] : (stream.entries ?? [])} {...{ complaint, dismiss }} />
      </div>
    </PageContext>
  );
}
