import { type ReactNode, useEffect, useState } from "react";
import { callApi, messageOf } from "../data/api.ts";
import { usePage } from "../data/hooks.ts";
import { type LoadedEntries, mergeEntries, type Stream } from "../data/stream.ts";
import type { Entries, Entry } from "../head.ts";
import { Empty, Scroller } from "../parts/layout.tsx";
import { EntryView } from "./entry.tsx";

const DEBOUNCE_MS = 250;
const takeFocus = (element: HTMLElement | null): void => element?.focus();
const reveal = (element: HTMLElement | null): void => element?.scrollIntoView({ block: "center" });

function fetchPage(page: string, before: Entry | undefined, q?: string): Promise<Entries> {
  return callApi(`/api/pages/${page}/entries`, { query: { turn: before?.place[0], position: before?.place[1], q } });
}

/** Shows the conversation one page at a time, or the results of a search through all of it. */
export function History({
  stream,
  query,
  setQuery,
}: {
  stream: Stream;
  query: string | undefined;
  setQuery(query: string | undefined): void;
}): ReactNode {
  const { id, showError } = usePage();
  const [found, setFound] = useState<LoadedEntries & { query: string }>();
  const [highlightedKey, setHighlightedKey] = useState<string>();
  const searchTerm = query?.trim() || undefined;
  useEffect(() => {
    if (!searchTerm) return undefined;
    let isCurrent = true;
    const search = (): Promise<unknown> =>
      fetchPage(id, undefined, searchTerm).then(
        (page) => {
          if (isCurrent) setFound({ query: searchTerm, ...mergeEntries({}, page) });
        },
        (error: unknown) => showError(messageOf(error)),
      );
    const timer = setTimeout(search, DEBOUNCE_MS);
    return () => {
      isCurrent = false;
      clearTimeout(timer);
    };
  }, [id, searchTerm, showError]);

  const results = searchTerm ? found : undefined;
  const { entries, hasMore, oldest } = results ?? stream;
  const showEarlier = async (): Promise<void> => {
    const page = await fetchPage(id, oldest, results?.query);
    if (results) setFound({ ...results, ...mergeEntries(results, page) });
    else stream.addOlder(page);
  };
  const showInConversation = async ({ key }: Entry): Promise<void> => {
    let loaded: LoadedEntries = stream;
    while (loaded.hasMore && !loaded.entries?.some((entry) => entry.key === key)) {
      const page = await fetchPage(id, loaded.oldest);
      loaded = mergeEntries(loaded, page);
      stream.addOlder(page);
    }
    setQuery(undefined);
    setHighlightedKey(key);
  };
  const fail = (error: unknown): void => showError(messageOf(error));

  return (
    <>
      {query !== undefined && (
        <input
          className="search"
          type="search"
          ref={takeFocus}
          aria-label="Search this session"
          placeholder="Search this session"
          value={query}
          onChange={({ target }) => setQuery(target.value)}
          onKeyDown={({ key }) => {
            if (key === "Escape") setQuery(undefined);
          }}
        />
      )}
      <Scroller className="timeline">
        <div
          role="log"
          aria-label="Conversation"
          aria-busy={entries?.some((entry) => entry.kind === "card" && entry.card.live && entry.key.endsWith(" state"))}
        >
          {hasMore && (
            <button type="button" className="earlier" onClick={() => showEarlier().catch(fail)}>
              Show earlier
            </button>
          )}
          {entries?.length === 0 && (
            <Empty>{results ? "Nothing in this session matches your search." : "Send a message to begin."}</Empty>
          )}
          {entries?.map((entry) => {
            const isHighlighted = !results && entry.key === highlightedKey;
            return (
              <div
                key={entry.key}
                className={`entry is-${entry.kind}${isHighlighted ? " highlighted" : ""}`}
                ref={isHighlighted ? reveal : undefined}
              >
                <EntryView entry={entry} />
                {results && (
                  <button type="button" className="quiet" onClick={() => showInConversation(entry).catch(fail)}>
                    Show in the conversation
                  </button>
                )}
              </div>
            );
          })}
        </div>
      </Scroller>
    </>
  );
}
