import { type ReactNode, useEffect, useMemo, useRef, useState } from "react";
import { callApi, messageOf, newId } from "./data/api.ts";
import { PageContext, useHash } from "./data/hooks.ts";
import { comparePositions, type Stream, useStream } from "./data/stream.ts";
import type { Entry, PageInput } from "./head.ts";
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
  /** The feed that the page needs in addition to the overview. */
  readonly feed: string;
  render(stream: Stream): ReactNode;
}

/** Captures the section, the id and the tab of a hash such as `#/session/3f2a/changes`. */
const ROUTE_HASH = /^#\/(\w*)\/?([\w-]{1,80})?\/?(\w+)?/;

function routeFor(section: string, id: string, tab: string | undefined): Route {
  const midnight = String(new Date().setHours(0, 0, 0, 0));
  if (section === "session" && id) {
    return { feed: `session:${id}`, render: (stream) => <SessionPage key={id} id={id} tab={tab} stream={stream} /> };
  }
  if (section === "sessions") {
    const page = id || "1";
    return { feed: `sessions:${page}`, render: ({ feed }) => <SessionsPage sessions={feed("sessions", page)} /> };
  }
  if (section === "jobs" && id) return { feed: `job:${id}`, render: ({ feed }) => <JobPage job={feed("job", id)} /> };
  if (section === "jobs") return { feed: "jobs", render: ({ feed }) => <JobsPage jobs={feed("jobs")} /> };
  if (section === "workflows" && id) {
    return { feed: `run:${id}`, render: ({ feed }) => <RunPage run={feed("run", id)} /> };
  }
  if (section === "workflows") {
    return {
      feed: "runs",
      render: ({ feed }) => (
        <WorkflowsPage
          runs={feed("runs")?.map((run) => feed("overview")?.runs?.find(({ id }) => id === run.id) ?? run)}
        />
      ),
    };
  }
  if (section === "usage") {
    return { feed: `usage:${midnight}`, render: ({ feed }) => <UsagePage usage={feed("usage", midnight)} /> };
  }
  if (section === "settings") {
    return { feed: "settings", render: ({ feed }) => <SettingsPage settings={feed("settings")} /> };
  }
  return {
    feed: "machines",
    render: ({ feed }) => <OverviewPage overview={feed("overview")} machines={feed("machines")} />,
  };
}

export function App(): ReactNode {
  const hash = useHash();
  const [, section = "", id = "", tab] = ROUTE_HASH.exec(hash) ?? [];
  const route = routeFor(section, id, tab);
  // A page without a session sends its commands in a temporary chat. The tray shows that chat's replies.
  const [trayId, setTrayId] = useState(newId);
  const [error, setError] = useState<string>();
  const isSession = section === "session" && id !== "";
  const pageId = isSession ? id : trayId;
  const stream = useStream(pageId, `overview,${route.feed}`);
  const overview = stream.feed("overview");
  const main = useRef<HTMLElement>(null);

  const lastEntry = useRef<Entry>(undefined);
  lastEntry.current = stream.entries?.at(-1);
  // This is set once this tab has sent input. `after` is the entry that was last at that moment.
  const lastInput = useRef<{ after: Entry | undefined }>(undefined);
  const page = useMemo(
    () => ({
      id: pageId,
      showError: setError,
      async sendInput(content: PageInput, id = newId()): Promise<boolean> {
        lastInput.current = { after: lastEntry.current };
        setError(undefined);
        try {
          await callApi(`/api/pages/${pageId}/input`, { body: { id, content } });
          return true;
        } catch (thrown) {
          setError(messageOf(thrown));
          return false;
        }
      },
    }),
    [pageId],
  );

  const redirect = stream.entries?.findLast((entry) => entry.kind === "card" && entry.card.opens);
  useEffect(() => {
    const input = lastInput.current;
    if (redirect?.kind !== "card" || !input) return;
    // Only a reply to input from this tab opens another page.
    const isReply = !input.after || comparePositions(redirect, input.after) > 0;
    if (isReply) location.hash = `#/session/${redirect.card.opens}`;
  }, [redirect]);

  const dismiss = (): void => {
    setTrayId(newId());
    setError(undefined);
  };
  useEffect(() => {
    const onNavigate = (): void => {
      lastInput.current = undefined;
      setTrayId(newId());
      setError(undefined);
      main.current?.scrollTo(0, 0);
      main.current?.focus();
    };
    addEventListener("hashchange", onNavigate);
    return () => removeEventListener("hashchange", onNavigate);
  }, []);
  const pendingCount = overview?.needs.length ?? 0;
  useEffect(() => {
    document.title = pendingCount > 0 ? `(${pendingCount}) Farhand` : "Farhand";
  }, [pendingCount]);

  return (
    <PageContext value={page}>
      <div className={isSession ? "shell in-session" : "shell"}>
        <Navigation section={section} id={id} overview={overview} skip={() => main.current?.focus()} />
        <main ref={main} tabIndex={-1}>
          {stream.isDisconnected && (
            <p className="banner" role="status">
              Reconnecting to Farhand. Your agents and jobs keep running.
            </p>
          )}
          {route.render(stream)}
        </main>
        <Tray entries={isSession ? [] : (stream.entries ?? [])} error={error} dismiss={dismiss} />
      </div>
    </PageContext>
  );
}
