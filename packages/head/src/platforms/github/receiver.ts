import { type AdapterHost, BACKLOG_MS, DeliveryError } from "../../chat/adapter.ts";
import type { ConnectionHealth } from "../../chat/connection-health.ts";
import type { GitHubConfig } from "../../config/bots.ts";
import { messageOf, UserError } from "../../lib/errors.ts";
import type { Logger } from "../../lib/log.ts";
import { backOffMs, pause } from "../../lib/timing.ts";
import { type GitHubApi, parseChatId, timestamp } from "./api.ts";
import { Comment, chatOf, readComment } from "./comments.ts";
import type { GitHubTracker } from "./tracker.ts";

const POLL_MS = 30_000;
/**
 * A poll makes two calls for each repository. At this interval, polling uses a quarter of the 5,000 calls that a token
 * may make in an hour.
 */
const POLL_MS_PER_REPOSITORY = 6000;
/** A comment can show up in a list a moment after its date. */
const OVERLAP_MS = 60_000;

interface Services {
  readonly config: GitHubConfig;
  readonly api: GitHubApi;
  readonly tracker: GitHubTracker;
  readonly host: AdapterHost;
  readonly health: ConnectionHealth;
  readonly log: Logger;
}

/**
 * Receives comments from webhooks and by polling. Polling is always on, because GitHub does not retry a failed webhook.
 */
export class CommentReceiver {
  private readonly startedAt = Date.now();
  private readonly polledAt = new Map<string, number>();

  constructor(
    private readonly services: Services,
    /** The threads that had a session when this head started listening, with their cursors. */
    private readonly attached: Awaited<ReturnType<AdapterHost["attachedChats"]>>,
  ) {}

  /** Resolves when the comment has been stored or ignored. */
  async receive(repository: string, comment: Comment): Promise<void> {
    const { config, api, tracker, host, log } = this.services;
    const { user, created_at } = comment;
    if (!user || !Object.hasOwn(config.repositories, repository)) return;
    const id = config.allowed_users.includes(String(user.id)) ? String(user.id) : user.login.toLowerCase();
    // Strangers are dropped before any API call, so that they cannot use up the token's rate limit. That includes one
    // whose login is all digits and looks like a listed id.
    if (!config.allowed_users.includes(id) || (/^\d+$/.test(id) && id !== String(user.id))) return;
    const content = readComment(comment, (await api.whoAmI()).login);
    if (!content || Date.parse(created_at) < api.serverTime() - BACKLOG_MS) return;
    const chat = { id: chatOf(repository, comment), isPrivate: false };
    try {
      await tracker.requireServed(chat.id);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      log.warn(`${error.message} ${error.next}`);
      return;
    }
    await host.receive({
      // Unlike a webhook delivery's id, the comment's id is covered by the signature, and is the same when polling
      // finds it.
      id: `${comment.issue_url ? "comment" : "review comment"} ${comment.id}`,
      chat,
      content,
      user: { id, name: user.login },
      addressesBot: true,
      cursor: created_at,
    });
  }

  async keepPolling(signal: AbortSignal): Promise<void> {
    const { config, api, health, log } = this.services;
    const repositories = Object.keys(config.repositories);
    const intervalMs = Math.max(POLL_MS, repositories.length * POLL_MS_PER_REPOSITORY);
    for (let failures = 0; !signal.aborted; ) {
      let waitMs = intervalMs;
      try {
        const { login } = await api.whoAmI();
        const problems: string[] = [];
        for (const name of repositories) {
          await this.poll(name).catch((error: unknown) => {
            if (!(error instanceof DeliveryError) || error.kind === "rate_limited") throw error;
            problems.push(`The token cannot read the comments of ${name}. ${error.message}`);
          });
        }
        if (health.lastGoodAt === undefined && !health.problem?.startsWith("The token")) {
          log.info(`GitHub: listening as @${login}`);
        }
        if (problems.length > 0) health.recordFailure(problems.join(" "));
        else health.recordSuccess();
        failures = 0;
      } catch (error) {
        if (signal.aborted) return;
        health.recordFailure(messageOf(error));
        waitMs = Math.max(
          backOffMs(++failures, { maxMs: intervalMs }),
          error instanceof DeliveryError ? error.retryAfterMs : 0,
        );
      }
      await pause(waitMs, signal);
    }
  }

  private async poll(repository: string): Promise<void> {
    const { api } = this.services;
    const { owner, repo } = parseChatId(repository);
    const pollStartedAt = api.serverTime();
    const own = this.attached.filter(({ chatId }) => chatId.startsWith(`${repository}#`));
    const earliest = Math.min(this.earliestWanted(""), ...own.map(({ chatId }) => this.earliestWanted(chatId)));
    const from = Math.max(earliest, this.polledAt.get(repository) ?? 0, pollStartedAt - BACKLOG_MS);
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
      // Edited comments are ignored, because anyone with write access can edit another person's comment.
      const isUnedited = comment.updated_at === comment.created_at;
      if (isUnedited && Date.parse(comment.created_at) >= this.earliestWanted(chatOf(repository, comment))) {
        await this.receive(repository, comment);
      }
    }
    this.polledAt.set(repository, pollStartedAt);
  }

  /**
   * Comments from before the head started count only in threads that have a session. Timestamps are in whole seconds.
   */
  private earliestWanted(chatId: string): number {
    const { cursor, attachedAt = this.startedAt } = this.attached.find((each) => each.chatId === chatId) ?? {};
    return cursor ? Date.parse(cursor) : Math.floor(this.services.api.serverTime(attachedAt) / 1000) * 1000;
  }
}
