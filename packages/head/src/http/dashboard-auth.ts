import { randomBytes } from "node:crypto";
import type { IncomingHttpHeaders } from "node:http";
import { isIP } from "node:net";
import type { WebConfig } from "../config/config.ts";
import type { Store } from "../db/store.ts";
import { UserError } from "../lib/errors.ts";
import { fingerprint } from "../lib/hash.ts";
import { DASHBOARD_ACTOR } from "./request.ts";

const LINK_LIFE_MS = 60 * 60 * 1000;
const SIGN_IN_LIFE_S = 30 * 24 * 60 * 60;
const MAX_GUESSES = 10;
const MAX_REMEMBERED = 10_000;
const GUESS_WINDOW_MS = 10 * 60 * 1000;

const newSecret = (): string => randomBytes(24).toString("base64url");

/**
 * Who gets into the dashboard. A browser sends its cookies to every port of a host, so whatever else it visits on
 * localhost learns them. Data therefore also takes a key, which the page keeps in storage that only its own port has.
 */
export class DashboardAuth {
  /** Two heads behind one name must not overwrite each other's. */
  private readonly cookieName: string;
  private guesses: { from: string; at: number }[] = [];

  constructor(
    private readonly store: Store,
    private readonly config: WebConfig,
  ) {
    this.cookieName = `farhand-${store.id.slice(0, 8)}`;
  }

  /** It also ends every lock-out, since through a tunnel the owner shares an address with whoever was guessing. */
  async issueToken(): Promise<string> {
    const token = newSecret();
    this.guesses = [];
    await this.store.signIns.add({ hash: fingerprint(token), key_hash: null, expires_at: Date.now() + LINK_LIFE_MS });
    return token;
  }

  async signIn(token: string, ip: string, headers: IncomingHttpHeaders): Promise<{ cookie: string; key: string }> {
    const { origin = "", "user-agent": browser, "x-forwarded-for": forwarded } = headers;
    // Only the last entry is the proxy's own word.
    const from = (this.config.url && forwarded?.toString().split(",").at(-1)?.trim()) || ip;
    this.guesses = this.guesses.filter(({ at }) => performance.now() - at < GUESS_WINDOW_MS).slice(-MAX_REMEMBERED);
    const next = "`farhand web` prints a new one.";
    if (this.guesses.filter((guess) => guess.from === from).length >= MAX_GUESSES) {
      throw new UserError("too_many_guesses", { message: "Too many wrong links.", next });
    }
    const guess = { from, at: performance.now() };
    this.guesses.push(guess);
    const secret = newSecret();
    const key = newSecret();
    await this.store.transaction(async ({ signIns, audit }) => {
      if (!(await signIns.takeLink(fingerprint(token)))) {
        throw new UserError("wrong_code", { message: "That link is wrong, used or expired.", next });
      }
      await signIns.add({
        hash: fingerprint(secret),
        key_hash: fingerprint(key),
        expires_at: Date.now() + SIGN_IN_LIFE_S * 1000,
      });
      await audit.add({
        sender: DASHBOARD_ACTOR,
        chat: "web:",
        action: "sign-in",
        details: { browser: browser?.slice(0, 200) },
      });
    });
    this.guesses = this.guesses.filter((each) => each !== guess);
    const secure = origin.startsWith("https:") ? "; Secure" : "";
    return {
      key,
      cookie: `${this.cookieName}=${secret}; Path=/; HttpOnly; SameSite=Strict; Max-Age=${SIGN_IN_LIFE_S}${secure}`,
    };
  }

  signOut(headers: IncomingHttpHeaders): Promise<void> {
    return this.store.signIns.remove(this.hashIn(headers));
  }

  /** Without a key, it may have only the page's own files. */
  async admits(headers: IncomingHttpHeaders, key?: string): Promise<boolean> {
    const browser = await this.store.signIns.browser(this.hashIn(headers));
    return browser !== undefined && (key === undefined || browser.key_hash === fingerprint(key));
  }

  /** Any other name could be one that a stranger has pointed at this address. */
  isOwnHost({ host = "" }: IncomingHttpHeaders): boolean {
    const nameIn = (url = ""): string | undefined => (URL.canParse(url) ? new URL(url).hostname : undefined);
    const name = nameIn(`http://${host}`) ?? "";
    const own = ["localhost", this.config.host.toLowerCase(), nameIn(this.config.url)];
    return own.includes(name) || isIP(name.replace(/^\[|\]$/g, "")) > 0;
  }

  /** A browser names the origin of whatever could change something. */
  isOwnOrigin(method: string, { origin, host }: IncomingHttpHeaders): boolean {
    if (origin === undefined) return method === "GET" || method === "HEAD";
    return [`http://${host}`, `https://${host}`, this.config.url && new URL(this.config.url).origin].includes(origin);
  }

  private hashIn({ cookie = "" }: IncomingHttpHeaders): string {
    return fingerprint(new RegExp(`(?:^|; *)${this.cookieName}=([\\w-]+)`).exec(cookie)?.[1] ?? "");
  }
}
