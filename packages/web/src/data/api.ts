type Query = Record<string, string | number | undefined>;

/** Builds the URL of one of the head's routes, with this browser's key. */
export function apiUrl(path: string, query: Query = {}): string {
  const given = Object.entries({ ...query, key: localStorage.getItem("key") ?? "" }).filter(
    ([, value]) => value !== undefined,
  );
  return `${path}?${new URLSearchParams(given.map(([name, value]) => [name, String(value)]))}`;
}

/** Sends a POST if there is a body, and a GET otherwise. The message of any error can be shown to the user. */
export async function callApi<Result>(
  path: string,
  { query, body }: { query?: Query; body?: object } = {},
): Promise<Result> {
  const isFile = body instanceof Blob;
  const post = body && {
    method: "POST",
    headers: { "content-type": isFile ? "application/octet-stream" : "application/json" },
    body: isFile ? body : JSON.stringify(body),
  };
  const response = await fetch(apiUrl(path, query), post).catch(() => {
    throw new Error("Farhand is not responding. Check that it is running, then try again.");
  });
  if (response.status === 401) location.replace("/sign-in");
  if (response.ok) return (await response.json()) as Result;
  const { message = `The request failed with HTTP status ${response.status}.`, next = "" } = (await response
    .json()
    .catch(() => ({}))) as { message?: string; next?: string };
  throw new Error(`${message} ${next}`.trim());
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** `crypto.randomUUID` is not available when the page is served without TLS from a host other than localhost. */
export function newId(): string {
  return [...crypto.getRandomValues(new Uint32Array(4))].map((each) => each.toString(36)).join("");
}
