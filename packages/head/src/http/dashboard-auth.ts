import { randomBytes } from "node:crypto";
import type { IncomingHttpHeaders } from "node:http";
import { isIP } from "node:net";
import type { WebConfig } from "../config/config.ts";
import type { Store } from "../db/store.ts";
import { UserError } from "../lib/errors.ts";
import { fingerprint } from "../lib/hash.ts";
import { DASHBOARD_ACTOR } from "./request.ts";

const LINK_LIFETIME_MS = 60 * 60 * 1000;
const SIGN_IN_LIFETIME_S = 30 * 24 * 60 * 60;
const MAX_FAILED_ATTEMPTS = 10;
const MAX_REMEMBERED_ATTEMPTS = 10_000;
const ATTEMPT_WINDOW_MS = 10 * 60 * 1000;

const GET_NEW_LINK = "Run `farhand web` to get a new link.";

const newSecret = (): string => randomBytes(24).toString("base64url");

/**
 * Signs browsers in and checks their requests. A browser sends its cookies to every port of a host, so any other server
 * that it visits on localhost learns the cookie. Requests for data therefore also need a key. The page keeps the key in
 * `localStorage`, which only pages from the same port can read.
 */
export class DashboardAuth {
  /** It includes the store's id, so that two heads on one host name do not overwrite each other's cookie. */
  private readonly cookieName: string;
  private failedAttempts: { from: string; at: number }[] = [];

  constructor(
    private readonly store: Store,
    private readonly config: WebConfig,
  ) {
    this.cookieName = `farhand-${store.id.slice(0, 8)}`;
  }

  /** Also lifts every lockout, because behind a tunnel the owner has the same address as whoever was guessing. */
  async issueToken(): Promise<string> {
    const token = newSecret();
    this.failedAttempts = [];
    await this.store.signIns.add({
      hash: fingerprint(token),
      key_hash: null,
      expires_at: Date.now() + LINK_LIFETIME_MS,
    });
    return token;
  }

  async signIn(token: string, ip: string, headers: IncomingHttpHeaders): Promise<{ cookie: string; key: string }> {
    const { origin = "", "user-agent": browser, "x-forwarded-for": forwarded } = headers;
    // The proxy appends the last entry. The client can forge the earlier ones.
    const from = (this.config.url && forwarded?.toString().split(",").at(-1)?.trim()) || ip;
    this.failedAttempts = this.failedAttempts
      .filter(({ at }) => performance.now() - at < ATTEMPT_WINDOW_MS)
      .slice(-MAX_REMEMBERED_ATTEMPTS);
    if (this.failedAttempts.filter((attempt) => attempt.from === from).length >= MAX_FAILED_ATTEMPTS) {
      throw new UserError("too_many_guesses", {
        message: "There were too many wrong sign-in links.",
        next: GET_NEW_LINK,
      });
    }
    // The attempt counts as failed until it succeeds, so that parallel attempts cannot get past the limit.
    const attempt = { from, at: performance.now() };
    this.failedAttempts.push(attempt);
    const secret = newSecret();
    const key = newSecret();
    await this.store.transaction(async ({ signIns, audit }) => {
      if (!(await signIns.takeLink(fingerprint(token)))) {
        throw new UserError("wrong_code", { message: "That link is wrong, used or expired.", next: GET_NEW_LINK });
      }
      await signIns.add({
        hash: fingerprint(secret),
        key_hash: fingerprint(key),
        expires_at: Date.now() + SIGN_IN_LIFETIME_S * 1000,
      });
      await audit.add({
        sender: DASHBOARD_ACTOR,
        chat: "web:",
        action: "sign-in",
        details: { browser: browser?.slice(0, 200) },
      });
    });
    this.failedAttempts = this.failedAttempts.filter((each) => each !== attempt);
    const secure = origin.startsWith("https:") ? "; Secure" : "";
    return {
      key,
      cookie: `${this.cookieName}=${secret}; Path=/; HttpOnly; SameSite=Strict; Max-Age=${SIGN_IN_LIFETIME_S}${secure}`,
    };
  }

  signOut(headers: IncomingHttpHeaders): Promise<void> {
    return this.store.signIns.remove(this.cookieHashOf(headers));
  }

  /** Without `key`, only the cookie is checked, which is enough for the page's static files but not for data. */
  async isSignedIn(headers: IncomingHttpHeaders, key?: string): Promise<boolean> {
    const browser = await this.store.signIns.browser(this.cookieHashOf(headers));
    return browser !== undefined && (key === undefined || browser.key_hash === fingerprint(key));
  }

  /** Prevents DNS rebinding: an attacker could have pointed any other host name at this address. */
  isOwnHost({ host = "" }: IncomingHttpHeaders): boolean {
    const hostnameOf = (url = ""): string | undefined => (URL.canParse(url) ? new URL(url).hostname : undefined);
    const name = hostnameOf(`http://${host}`) ?? "";
    const ownNames = ["localhost", this.config.host.toLowerCase(), hostnameOf(this.config.url)];
    return ownNames.includes(name) || isIP(name.replace(/^\[|\]$/g, "")) > 0;
  }

  /** Prevents cross-site request forgery. A browser sends `Origin` with every request that could change something. */
  isOwnOrigin(method: string, { origin, host }: IncomingHttpHeaders): boolean {
    if (origin === undefined) return method === "GET" || method === "HEAD";
    return [`http://${host}`, `https://${host}`, this.config.url && new URL(this.config.url).origin].includes(origin);
  }

  private cookieHashOf({ cookie = "" }: IncomingHttpHeaders): string {
    return fingerprint(new RegExp(`(?:^|; *)${this.cookieName}=([\\w-]+)`).exec(cookie)?.[1] ?? "");
  }
}
