import { readNetworkSettings } from "./settings.ts";
import { Tokens } from "./tokens.ts";

/** Returns false if the arguments are not a token command. */
export function runTokenCommand([action, name, ...more]: readonly string[]): boolean {
  const tokens = new Tokens(readNetworkSettings().tokens_file);
  if (more.length > 0) return false;
  if (action === "generate") {
    const made = tokens.generate(name);
    console.log(made.token);
    console.error(`Named ${made.name}. It is shown only now; give it to the head as this machine's \`token\`.`);
  } else if (action === "list" && name === undefined) {
    const all = tokens.list();
    for (const each of all) console.log(`${each.name}\t${each.createdAt}`);
    if (all.length === 0) console.error("There are no tokens. `token generate` makes one.");
  } else if (action === "revoke" && name !== undefined) console.log(`Revoked ${tokens.revoke(name)}.`);
  else return false;
  return true;
}
