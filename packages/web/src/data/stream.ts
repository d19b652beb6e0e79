import { useEffect, useRef, useState } from "react";
import { applyPatch, type Entries, type Entry, type Feeds, type Patch } from "../head.ts";
import { address, call } from "./api.ts";

const RETRY_MS = 1000;
/** More than two pings. */
const SILENCE_MS = 35_000;

export interface Conversation {
  /** In their order. Unset until the head has answered. */
  readonly entries?: readonly Entry[];
  readonly hasMore?: boolean;
  /** Where the pages that have been fetched begin. */
  readonly oldest?: Entry;
}

export interface Stream extends Conversation {
  readonly isLost: boolean;
  /** Unset until the head has answered. */
  feed<Name extends keyof Feeds>(name: Name, about?: string): Feeds[Name] | undefined;
  /** Adds a page of older entries. */
  take(entries: Entries): void;
}

export const byPlace = (a: Entry, b: Entry): number => a.place[0] - b.place[0] || a.place[1] - b.place[1];

export function merged(earlier: Conversation, change: Entries): Conversation {
  const { hasMore, oldest } = change.hasMore === undefined ? earlier : { ...change, oldest: change.put[0] };
  const byKey = new Map([...(earlier.entries ?? []), ...change.put].map((entry) => [entry.key, entry]));
  for (const key of change.drop ?? []) byKey.delete(key);
  // A change to something older would stand alone above a gap. It comes with its page.
  const entries = [...byKey.values()].filter((entry) => !hasMore || !oldest || byPlace(entry, oldest) >= 0);
  return { entries: entries.sort(byPlace), hasMore, oldest };
}

/** Follows a page's conversation and some feeds, and after any break goes on from the last event. */
export function useStream(page: string, feeds: string): Stream {
  const [values, setValues] = useState<Record<string, unknown>>({});
  const [shown, setShown] = useState<Conversation & { page: string }>({ page });
  const [isLost, setLost] = useState(false);
  const last = useRef({ page, cursor: "" });

  useEffect(() => {
    if (last.current.page !== page) last.current = { page, cursor: "" };
    let source: EventSource | undefined;
    let timer: number | undefined;
    const hear = <Data>(name: string, take: (data: Data, id: string) => void): void =>
      source?.addEventListener(name, ({ data, lastEventId }: MessageEvent<string>) => {
        setLost(false);
        connectIn(SILENCE_MS);
        take(JSON.parse(data) as Data, lastEventId);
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
      // A browser allows six connections to a host, so a hidden tab gives its own up.
      if (document.hidden) return;
      source = new EventSource(address(`/api/pages/${page}/stream`, { feeds, cursor: last.current.cursor }));
      connectIn(SILENCE_MS);
      hear("ping", () => {});
      hear<{ name: string; patch: Patch }>("feed", ({ name, patch }) =>
        setValues((all) => ({ ...all, [name]: applyPatch(all[name], patch) })),
      );
      hear<Entries>("entries", (change, cursor) => {
        const isFirst = last.current.cursor === "";
        last.current = { page, cursor };
        setShown((earlier) => ({ page, ...merged(isFirst ? {} : earlier, change) }));
      });
      source.onerror = () => {
        close();
        setLost(true);
        connectIn(RETRY_MS);
        // A stream does not tell why it failed. A call does, and leaves if the sign-in has ended.
        call("/api/commands").catch(() => {});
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
    isLost,
    feed: <Name extends keyof Feeds>(name: Name, about?: string) =>
      values[about ? `${name}:${about}` : name] as Feeds[Name] | undefined,
    take: (older) => setShown((now) => (now.page === page ? { page, ...merged(now, older) } : now)),
  };
}
