import { useEffect, useRef, useState } from "react";
import { applyPatch, type Entries, type Entry, type Feeds, type Patch } from "../head.ts";
import { apiUrl, callApi } from "./api.ts";

const RETRY_MS = 1000;
/** The stream counts as broken after this long without an event, which is more than two of the server's pings. */
const IDLE_TIMEOUT_MS = 35_000;

export interface LoadedEntries {
  /** The entries in order, or `undefined` until the head has answered. */
  readonly entries?: readonly Entry[];
  readonly hasMore?: boolean;
  /** The first entry of the oldest page that has been fetched. */
  readonly oldest?: Entry;
}

export interface Stream extends LoadedEntries {
  readonly isDisconnected: boolean;
  /** Returns `undefined` until the head has answered. */
  feed<Name extends keyof Feeds>(name: Name, argument?: string): Feeds[Name] | undefined;
  /** Adds a page of older entries. */
  addOlder(entries: Entries): void;
}

export const comparePositions = (a: Entry, b: Entry): number => a.place[0] - b.place[0] || a.place[1] - b.place[1];

export function mergeEntries(earlier: LoadedEntries, change: Entries): LoadedEntries {
  const { hasMore, oldest } = change.hasMore === undefined ? earlier : { ...change, oldest: change.put[0] };
  const byKey = new Map([...(earlier.entries ?? []), ...change.put].map((entry) => [entry.key, entry]));
  for (const key of change.drop ?? []) byKey.delete(key);
  // A changed entry from a page that is not loaded would appear above a gap. It arrives later with its page.
  const entries = [...byKey.values()].filter((entry) => !hasMore || !oldest || comparePositions(entry, oldest) >= 0);
  return { entries: entries.sort(comparePositions), hasMore, oldest };
}

/** Follows a page's conversation and some feeds, and resumes from the last event after a disconnect. */
export function useStream(page: string, feeds: string): Stream {
  const [values, setValues] = useState<Record<string, unknown>>({});
  const [shown, setShown] = useState<LoadedEntries & { page: string }>({ page });
  const [isDisconnected, setDisconnected] = useState(false);
  const position = useRef({ page, cursor: "" });

  useEffect(() => {
    if (position.current.page !== page) position.current = { page, cursor: "" };
    let source: EventSource | undefined;
    let timer: number | undefined;
    const listen = <Data>(name: string, handle: (data: Data, id: string) => void): void =>
      source?.addEventListener(name, ({ data, lastEventId }: MessageEvent<string>) => {
        setDisconnected(false);
        connectIn(IDLE_TIMEOUT_MS);
        handle(JSON.parse(data) as Data, lastEventId);
      });
    const connectIn = (ms: number): void => {
      clearTimeout(timer);
      timer = window.setTimeout(connect, ms);
    };
    const close = (): void => {
      clearTimeout(timer);
      source?.close();
    };
    function connect(): void {
      close();
      // A browser allows six connections to a host, so a hidden tab closes its stream.
      if (document.hidden) return;
      source = new EventSource(apiUrl(`/api/pages/${page}/stream`, { feeds, cursor: position.current.cursor }));
      connectIn(IDLE_TIMEOUT_MS);
      listen("ping", () => {});
      listen<{ name: string; patch: Patch }>("feed", ({ name, patch }) =>
        setValues((all) => ({ ...all, [name]: applyPatch(all[name], patch) })),
      );
      listen<Entries>("entries", (change, cursor) => {
        const isFirst = position.current.cursor === "";
        position.current = { page, cursor };
        setShown((earlier) => ({ page, ...mergeEntries(isFirst ? {} : earlier, change) }));
      });
      source.onerror = () => {
        close();
        setDisconnected(true);
        connectIn(RETRY_MS);
        // An EventSource does not report why it failed. An API call does, and redirects if the sign-in has ended.
        callApi("/api/commands").catch(() => {});
      };
    }
    connect();
    document.addEventListener("visibilitychange", connect);
    return () => {
      close();
      document.removeEventListener("visibilitychange", connect);
    };
  }, [page, feeds]);

  return {
    ...(shown.page === page ? shown : {}),
    isDisconnected,
    feed: <Name extends keyof Feeds>(name: Name, argument?: string) =>
      values[argument ? `${name}:${argument}` : name] as Feeds[Name] | undefined,
    addOlder: (older) =>
      setShown((current) => (current.page === page ? { page, ...mergeEntries(current, older) } : current)),
  };
}
