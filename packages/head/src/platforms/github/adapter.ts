import { type AdapterHost, type Budget, type ChatAdapter, DeliveryError, type Outgoing } from "../../chat/adapter.ts";
import { ConnectionHealth } from "../../chat/connection-health.ts";
import type { GitHubConfig } from "../../config/bots.ts";
import { messageOf, UserError } from "../../lib/errors.ts";
import type { Logger } from "../../lib/log.ts";
import { GitHubApi, parseChatId, timestamp } from "./api.ts";
import { Comment } from "./comments.ts";
import { fits, keyOf, toComment } from "./format.ts";
import { CommentReceiver } from "./receiver.ts";
import { GitHubTracker } from "./tracker.ts";

/** How far back to look for a comment that an earlier attempt posted, in case the response was lost. */
const DUPLICATE_WINDOW_MS = 24 * 60 * 60 * 1000;

export class GitHubAdapter implements ChatAdapter {
  readonly limits = {
    redrawMs: 15_000,
    callsPerSecond: 1,
    typingMs: 60_000,
    uploadBytes: Number.POSITIVE_INFINITY,
    downloadBytes: 0,
    listensOnEveryHead: true,
    isPublic: true,
    notifies: true,
    deduplicatesSends: true,
  };
  readonly fits = fits;
  readonly health: ConnectionHealth;
  readonly issues: GitHubTracker;
  private readonly stopping = new AbortController();
  private readonly api: GitHubApi;
  private receiver: CommentReceiver | undefined;
  private polling: Promise<void> | undefined;
  private stopListening: (() => Promise<void>) | undefined;

  constructor(
    private readonly config: GitHubConfig,
    private readonly log: Logger,
  ) {
    this.health = new ConnectionHealth("GitHub", log);
    this.api = new GitHubApi(config, this.stopping.signal);
    this.issues = new GitHubTracker(config, this.api);
  }

  async start(host: AdapterHost): Promise<void> {
    const { config, api, issues: tracker, health, log } = this;
    const receiver = new CommentReceiver({ config, api, tracker, host, health, log }, await host.attachedChats());
    try {
      const { webhook_secret: secret } = config;
      if (secret) {
        const { listenForWebhooks } = await import("./webhook.ts");
        this.stopListening = await listenForWebhooks({ ...config, secret }, receiver, log);
      }
    } catch (error) {
      log.error(
        `GitHub: cannot listen for webhooks, so Farhand only polls for comments: ${messageOf(error)}. Set another bot.github.port.`,
      );
    }
    this.receiver = receiver;
  }

  /** All heads share the token's rate limit, so only the one with the lease polls. */
  onLeaseAcquired(): void {
    this.polling = this.receiver?.keepPolling(this.stopping.signal);
  }

  /** An account may write 500 times an hour, in all threads together. */
  budget(): Budget {
    return { key: "github", burst: 20, intervalMs: 7500 };
  }

  /** The reference is the comment's id and its key. */
  async send(chatId: string, message: Outgoing, retryKey: string): Promise<string> {
    const { api } = this;
    const issue = parseChatId(chatId);
    const body = await this.bodyFor(chatId, message, retryKey);
    const since = timestamp(api.serverTime() - DUPLICATE_WINDOW_MS);
    const recent = await api.list(
      "GET /repos/{owner}/{repo}/issues/{issue_number}/comments",
      { ...issue, since },
      Comment,
    );
    const bot = await api.whoAmI();
    const { id } =
      recent.find((comment) => comment.user?.id === bot.id && keyOf(comment.body) === retryKey) ??
      Comment.parse(await api.call("POST /repos/{owner}/{repo}/issues/{issue_number}/comments", { ...issue, body }));
    return `${id} ${retryKey}`;
  }

  async edit(chatId: string, ref: string, message: Outgoing): Promise<void> {
    const body = await this.bodyFor(chatId, message, ref.split(" ")[1] ?? "");
    await this.api.call("PATCH /repos/{owner}/{repo}/issues/comments/{comment_id}", {
      ...commentAt(chatId, ref),
      body,
    });
  }

  async remove(chatId: string, ref: string): Promise<void> {
    await this.api.call("DELETE /repos/{owner}/{repo}/issues/comments/{comment_id}", commentAt(chatId, ref));
  }

  async typing(): Promise<void> {}

  async stop(): Promise<void> {
    this.stopping.abort();
    await Promise.all([this.stopListening?.(), this.polling]);
  }

  private async bodyFor(chatId: string, message: Outgoing, key: string): Promise<string> {
    await this.issues.requireServed(chatId).catch((error: unknown) => {
      throw error instanceof UserError ? new DeliveryError("refused", error.message) : error;
    });
    return toComment(message, (await this.api.whoAmI()).login, key);
  }
}

function commentAt(chatId: string, ref: string): object {
  const { owner, repo } = parseChatId(chatId);
  return { owner, repo, comment_id: Number.parseInt(ref, 10) };
}
