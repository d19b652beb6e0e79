import type { BotIdentity } from "../../chat/platform.ts";
import type { GitHubConfig } from "../../config/bots.ts";
import { messageOf, UserError } from "../../lib/errors.ts";
import { GitHubApi, parseChatId } from "./api.ts";
import { GitHubTracker } from "./tracker.ts";

/** Checks the token, and that each repository can be read and is allowed by the config. */
export async function identify(config: GitHubConfig): Promise<BotIdentity> {
  const api = new GitHubApi(config);
  const { login } = await api.whoAmI();
  for (const name of Object.keys(config.repositories)) {
    const { owner, repo } = parseChatId(name);
    try {
      await api.call("GET /repos/{owner}/{repo}/issues/comments", { owner, repo, per_page: 1 });
      await new GitHubTracker(config, api).requireServed(name);
    } catch (error) {
      throw new Error(
        error instanceof UserError
          ? `${error.message} ${error.next}`
          : `The token cannot read ${name}. ${messageOf(error)} Check its name, and that the bot and its token have access to it.`,
      );
    }
  }
  return { name: `@${login}`, checkouts: Object.values(config.repositories) };
}
