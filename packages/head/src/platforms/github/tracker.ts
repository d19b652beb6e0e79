import * as z from "zod";
import type { Issue, IssueTracker } from "../../chat/issue-tracker.ts";
import type { GitHubConfig } from "../../config/bots.ts";
import { messageOf, UserError } from "../../lib/errors.ts";
import { type GitHubApi, parseChatId } from "./api.ts";
import { Comment, mentionOf, visible } from "./comments.ts";
import { keyOf } from "./format.ts";

/** About 15,000 tokens of the newest comments. */
const MAX_COMMENTS_LENGTH = 60_000;
const IssueDetails = z.object({ title: z.string(), body: z.string().nullish(), pull_request: z.unknown().optional() });
const Repository = z.object({ private: z.boolean() });
const PullRequest = z.object({ html_url: z.url({ protocol: /^https?$/ }) });

export class GitHubTracker implements IssueTracker {
  readonly maxMode: IssueTracker["maxMode"];

  constructor(
    private readonly config: GitHubConfig,
    private readonly api: GitHubApi,
  ) {
    this.maxMode = config.max_mode;
  }

  projectOf(issue: string): GitHubConfig["repositories"][string] {
    const [name = ""] = issue.split("#");
    const project = this.config.repositories[name];
    if (project) return project;
    throw new UserError("repository_not_found", {
      message: `The config has no machine and folder for ${name}.`,
      next: "Add it under `bot.github.repositories`.",
    });
  }

  /** A repository can be made public at any time, so this is asked each time. */
  async requireServed(issue: string): Promise<void> {
    if (this.projectOf(issue).public) return;
    const { owner, repo } = parseChatId(issue);
    const repository = Repository.parse(await this.api.call("GET /repos/{owner}/{repo}", { owner, repo }));
    if (repository.private) return;
    throw new UserError("repository_public", {
      message: `${owner}/${repo} is public, so anyone can write its issues and read the replies.`,
      next: "To use it anyway, set `public: true` for it under `bot.github.repositories`.",
    });
  }

  read(issue: string): Promise<Issue> {
    const place = parseChatId(issue);
    return this.withUserErrors(`read ${issue}`, async () => {
      await this.requireServed(issue);
      const { title, body, pull_request } = IssueDetails.parse(
        await this.api.call("GET /repos/{owner}/{repo}/issues/{issue_number}", place),
      );
      const { login } = await this.api.whoAmI();
      const comments = (await this.api.list("GET /repos/{owner}/{repo}/issues/{issue_number}/comments", place, Comment))
        // Comments that mention the bot are left out. They reach the agent as prompts if their author is allowed, and
        // otherwise not at all.
        .filter((comment) => !keyOf(comment.body) && !mentionOf(login).test(comment.body))
        .map(({ user, body }) => `\n\nComment by ${user?.login ?? "a deleted account"}:\n${visible(body)}`)
        .join("");
      const cut = comments.length > MAX_COMMENTS_LENGTH ? "\n\n(Older comments are left out.)\n" : "";
      const changesAt = pull_request ? `pull/${place.issue_number}/head` : undefined;
      return { title, text: visible(body ?? "") + cut + comments.slice(-MAX_COMMENTS_LENGTH), changesAt };
    });
  }

  propose(issue: string, { branch, base, title, body }: Parameters<IssueTracker["propose"]>[1]): Promise<string> {
    const { owner, repo } = parseChatId(issue);
    return this.withUserErrors(`open a pull request for the pushed branch ${branch}`, async () => {
      const [open] = await this.api.list(
        "GET /repos/{owner}/{repo}/pulls",
        { owner, repo, head: `${owner}:${branch}` },
        PullRequest,
      );
      const request = { owner, repo, head: branch, base, title, body };
      return (open ?? PullRequest.parse(await this.api.call("POST /repos/{owner}/{repo}/pulls", request))).html_url;
    });
  }

  private withUserErrors<T>(what: string, work: () => Promise<T>): Promise<T> {
    return work().catch((cause: unknown) => {
      if (cause instanceof UserError) throw cause;
      const next =
        "Check that it exists, and that the token may read and write the repository's issues and pull requests.";
      throw new UserError("tracker_failed", { message: `Cannot ${what}. ${messageOf(cause)}`, next, cause });
    });
  }
}
