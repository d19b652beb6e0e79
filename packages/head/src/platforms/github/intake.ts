import { type AdapterHost, BACKLOG_MS, DeliveryError } from "../../chat/adapter.ts";
import type { ConnectionHealth } from "../../chat/connection-health.ts";
import type { GitHubConfig } from "../../config/bots.ts";
import { messageOf, UserError } from "../../lib/errors.ts";
import type { Logger } from "../../lib/log.ts";
import { backOffMs, pause } from "../../lib/timing.ts";
import { type GitHubApi, placeOf, timestamp } from "./api.ts";
import { Comment, chatOf, readComment } from "./comments.ts";
import type { GitHubTracker } from "./tracker.ts";

const POLL_MS = 30_000;
/** Two calls for each repository and poll then take a quarter of the 5,000 that a token may make in an hour. */
const POLL_MS_PER_REPOSITORY = 6000;
/** A comment can show up in a list a moment after its date. */
const OVERLAP_MS = 60_000;

interface Services {
  readonly config: GitHubConfig;
  readonly api: GitHubApi;
  readonly tracker: GitHubTracker;
  readonly host: AdapterHost;
  readonly contact: ConnectionHealth;
  readonly log: Logger;
}

/** Takes in comments. GitHub does not repeat a webhook that failed, so they are polled for as well. */
export class Intake {
  private readonly startedAt = Date.now();
  private readonly polledAt = new Map<string, number>();

  constructor(
    private readonly services: Services,
    /** Where the threads with a session stood before this head began to listen. */
    private readonly attached: Awaited<ReturnType<AdapterHost["attachedChats"]>>,
  ) {}

  /** Resolves once it is stored, or known to be of no concern. */
  async take(repository: string, comment: Comment): Promise<void> {
    const { config, api, tracker, host, log } = this.services;
    const { user, created_at } = comment;
    if (!user || !Object.hasOwn(config.repositories, repository)) return;
    const id = config.allowed_users.includes(String(user.id)) ? String(user.id) : user.login.toLowerCase();
    // Or a stranger could take a login that looks like a listed number, and have the token's calls used up.
    if (!config.allowed_users.includes(id) || (/^\d+$/.test(id) && id !== String(user.id))) return;
    const content = readComment(comment, (await api.whoAmI()).login);
    if (!content || Date.parse(created_at) < api.onItsClock() - BACKLOG_MS) return;
    const chat = { id: chatOf(repository, comment), isPrivate: false };
    try {
      await tracker.requireServed(chat.id);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      return log.warn(`${error.message} ${error.next}`);
    }
    await host.receive({
      // Unlike a delivery's id, this is under the signature, and the same when polled for.
      id: `${comment.issue_url ? "comment" : "review comment"} ${comment.id}`,
      chat,
      content,
      user: { id, name: user.login },
      addressesBot: true,
      cursor: created_at,
    });
  }

  async keepPolling(signal: AbortSignal): Promise<void> {
    const { config, api, contact, log } = this.services;
    const repositories = Object.keys(config.repositories);
    const usualMs = Math.max(POLL_MS, repositories.length * POLL_MS_PER_REPOSITORY);
    for (let failures = 0; !signal.aborted; ) {
      let waitMs = usualMs;
      try {
        const { login } = await api.whoAmI();
        const problems: string[] = [];
        for (const name of repositories) {
          await this.poll(name).catch((error: unknown) => {
            if (!(error instanceof DeliveryError) || error.kind === "rate_limited") throw error;
            problems.push(`The token cannot read the comments of ${name}. ${error.message}`);
          });
        }
        if (contact.lastGoodAt === undefined && !contact.problem?.startsWith("The token")) {
          log.info(`GitHub: listening as @${login}`);
        }
        if (problems.length > 0) contact.recordFailure(problems.join(" "));
        else contact.recordSuccess();
        failures = 0;
      } catch (error) {
        if (signal.aborted) return;
        contact.recordFailure(messageOf(error));
        waitMs = Math.max(
          backOffMs(++failures, { maxMs: usualMs }),
          error instanceof DeliveryError ? error.retryAfterMs : 0,
        );
      }
      await pause(waitMs, signal);
    }
  }

  private async poll(repository: string): Promise<void> {
    const { api } = this.services;
    const { owner, repo } = placeOf(repository);
    const began = api.onItsClock();
    const own = this.attached.filter(({ chatId }) => chatId.startsWith(`${repository}#`));
    const earliest = Math.min(this.wantedFrom(""), ...own.map(({ chatId }) => this.wantedFrom(chatId)));
    const from = Math.max(earliest, this.polledAt.get(repository) ?? 0, began - BACKLOG_MS);
    const query = {
      owner,
      repo,
      since: timestamp(from - OVERLAP_MS),
      sort: "created",
      direction: "asc",
    };
    const comments = [
      ...(await api.list("GET /repos/{owner}/{repo}/issues/comments", query, Comment)),
      ...(await api.list("GET /repos/{owner}/{repo}/pulls/comments", query, Comment)),
    ].sort((a, b) => a.created_at.localeCompare(b.created_at));
    for (const comment of comments) {
      // Whoever may write to the repository can edit anyone's comment.
      const isAsWritten = comment.updated_at === comment.created_at;
      if (isAsWritten && Date.parse(comment.created_at) >= this.wantedFrom(chatOf(repository, comment))) {
        await this.take(repository, comment);
      }
    }
    this.polledAt.set(repository, began);
  }

  /** What was written before a head ran counts only where there is a session. Dates are in whole seconds. */
  private wantedFrom(chatId: string): number {
    const { cursor, attachedAt = this.startedAt } = this.attached.find((each) => each.chatId === chatId) ?? {};
    return cursor ? Date.parse(cursor) : Math.floor(this.services.api.onItsClock(attachedAt) / 1000) * 1000;
  }
}
