import { readNetworkSettings } from "./settings.ts";
import { Tokens } from "./tokens.ts";

/** Returns false if the arguments are not a token command. */
export function runTokenCommand([action, name, ...more]: readonly string[]): boolean {
  const tokens = new Tokens(readNetworkSettings().tokens_file);
  if (more.length > 0) return false;
  if (action === "generate") {
    const made = tokens.generate(name);
    console.log(made.token);
    console.error(
      `Created the token ${made.name}. It is shown only once. Set it as this machine's \`token\` in Farhand's config.`,
    );
  } else if (action === "list" && name === undefined) {
    const all = tokens.list();
    for (const each of all) console.log(`${each.name}\t${each.createdAt}`);
    if (all.length === 0) console.error("There are no tokens. Create one with `token generate`.");
  } else if (action === "revoke" && name !== undefined) console.log(`Revoked ${tokens.revoke(name)}.`);
  else return false;
  return true;
}
