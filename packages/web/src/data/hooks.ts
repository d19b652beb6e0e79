import {
  createContext,
  type Dispatch,
  type SetStateAction,
  useContext,
  useEffect,
  useState,
  useSyncExternalStore,
} from "react";
import type { PageInput } from "../head.ts";
import { callApi } from "./api.ts";

interface Page {
  /** The id of the chat that this page sends its input to. */
  readonly id: string;
  /** Shows the error and returns false if sending fails. The id is an idempotency key: the head runs each id only once. */
  sendInput(content: PageInput, id?: string): Promise<boolean>;
  showError(message: string): void;
}

export const PageContext = createContext<Page>({ id: "", sendInput: async () => false, showError: () => {} });
export const usePage = (): Page => useContext(PageContext);

export function useHash(): string {
  const subscribe = (onChange: () => void): (() => void) => {
    addEventListener("hashchange", onChange);
    return () => removeEventListener("hashchange", onChange);
  };
  return useSyncExternalStore(subscribe, () => location.hash);
}

/** State that survives a reload. It is used for text that a person has typed. */
export function useStoredState<T>(key: string, initial: T): [T, Dispatch<SetStateAction<T>>] {
  const [value, setValue] = useState<T>(
    () => (JSON.parse(sessionStorage.getItem(key) ?? "null") as T | null) ?? initial,
  );
  useEffect(() => {
    try {
      sessionStorage.setItem(key, JSON.stringify(value));
    } catch {
      // The value is too large for the storage. It is still on the screen.
    }
  }, [key, value]);
  return [value, setValue];
}

export interface Choice {
  readonly value: string;
  readonly label?: string;
}

const DEBOUNCE_MS = 120;

/** Fetches the choices that a command offers for one of its arguments or flags. */
export function useChoices(request: { command: string; option: string; args: object } | undefined): Choice[] {
  const { id } = usePage();
  const requestJson = JSON.stringify(request);
  const [answer, setAnswer] = useState<{ requestJson: string; choices: Choice[] }>();
  useEffect(() => {
    if (!requestJson) return undefined;
    let isCurrent = true;
    const fetchChoices = async (): Promise<void> => {
      const choices = await callApi<Choice[]>(`/api/pages/${id}/complete`, {
        body: JSON.parse(requestJson) as object,
      }).catch(() => []);
      if (isCurrent) setAnswer({ requestJson, choices });
    };
    const timer = setTimeout(fetchChoices, DEBOUNCE_MS);
    return () => {
      isCurrent = false;
      clearTimeout(timer);
    };
  }, [id, requestJson]);
  return requestJson && answer?.requestJson === requestJson ? answer.choices : [];
}
