import { request } from "@octokit/request";
import { fetch, type RequestInit } from "undici";
import * as z from "zod";
import { DeliveryError } from "../../chat/adapter.ts";
import type { GitHubConfig } from "../../config/bots.ts";
import { messageOf } from "../../lib/errors.ts";
import { proxyDispatcherFor } from "../../lib/proxy.ts";
import { VERSION } from "../../lib/version.ts";

const CALL_MS = 30_000;
const PER_PAGE = 100;
/** The wait that GitHub recommends when a rate limit response gives none. */
const DEFAULT_RETRY_MS = 60_000;
const FAILURE_KINDS: Readonly<Record<number, DeliveryError["kind"]>> = {
  403: "away",
  404: "gone",
  410: "gone",
  422: "refused",
};
const Failure = z.object({
  status: z.number(),
  response: z.object({ headers: z.record(z.string(), z.unknown()), data: z.unknown() }),
});

export const Account = z.object({ id: z.number(), login: z.string() });
export type Account = z.infer<typeof Account>;

/** A chat's id as the parameters of a route. */
export function parseChatId(id: string): { owner: string; repo: string; issue_number: number } {
  const [owner = "", repo = "", number] = id.split(/[/#]/);
  return { owner, repo, issue_number: Number(number) };
}

/** GitHub takes a time in whole seconds. */
export function timestamp(time: number): string {
  return new Date(time).toISOString().replace(/\.\d+/, "");
}

export class GitHubApi {
  /** How far GitHub's clock is ahead of the local one. Comment timestamps use GitHub's clock. */
  private skewMs = 0;
  private readonly request: typeof request;
  private bot: Account | undefined;

  constructor(
    { token, api_root = "https://api.github.com" }: GitHubConfig,
    private readonly signal?: AbortSignal,
  ) {
    this.request = request.defaults({
      baseUrl: api_root.replace(/\/$/, ""),
      headers: {
        authorization: `Bearer ${token.reveal()}`,
        "user-agent": `farhand/${VERSION}`,
        "x-github-api-version": "2022-11-28",
      },
      request: {
        fetch: (url: string, options: RequestInit) => fetch(url, { ...options, dispatcher: proxyDispatcherFor(url) }),
      },
    });
  }

  serverTime(time = Date.now()): number {
    return time + this.skewMs;
  }

  async whoAmI(): Promise<Account> {
    this.bot ??= Account.parse(await this.call("GET /user"));
    return this.bot;
  }

  async call(route: string, parameters: object = {}): Promise<unknown> {
    const ending = new AbortController();
    const end = (): void => ending.abort(new Error("no answer"));
    const timer = setTimeout(end, CALL_MS);
    this.signal?.addEventListener("abort", end);
    try {
      const { data, headers } = await this.request(route, { ...parameters, request: { signal: ending.signal } });
      this.skewMs = Date.parse(headers.date ?? "") - Date.now() || 0;
      return data;
    } catch (error) {
      throw this.translate(error);
    } finally {
      clearTimeout(timer);
      this.signal?.removeEventListener("abort", end);
    }
  }

  async list<Item>(route: string, parameters: object, item: z.ZodType<Item>): Promise<Item[]> {
    const items: Item[] = [];
    for (let page = 1; items.length === (page - 1) * PER_PAGE; page++) {
      items.push(...z.array(item).parse(await this.call(route, { ...parameters, page, per_page: PER_PAGE })));
    }
    return items;
  }

  private translate(error: unknown): Error {
    const { status, response } = Failure.safeParse(error).data ?? {};
    if (!response) return new Error(`GitHub cannot be reached: ${messageOf(error)}.`);
    // A proxy's error page is not worth showing to a person.
    if (typeof response.data !== "object") return new Error(`Something other than GitHub answered, with ${status}.`);
    const { "retry-after": seconds, "x-ratelimit-remaining": remaining, "x-ratelimit-reset": reset } = response.headers;
    const message = `GitHub answered ${status}: ${messageOf(error).replace(/ - https:\S+$/, "")}.`;
    if (status === 429 || (status === 403 && (seconds || remaining === "0" || /rate limit/i.test(message)))) {
      let waitMs = 0;
      if (seconds) waitMs = Number(seconds) * 1000;
      else if (remaining === "0") waitMs = Number(reset) * 1000 - this.serverTime();
      return new DeliveryError("rate_limited", message, waitMs > 0 ? waitMs : DEFAULT_RETRY_MS);
    }
    if (status === 401) return new Error("GitHub refuses bot.github.token. It may have expired; make a new one.");
    const kind = FAILURE_KINDS[status ?? 0];
    return kind ? new DeliveryError(kind, message) : new Error(message);
  }
}
