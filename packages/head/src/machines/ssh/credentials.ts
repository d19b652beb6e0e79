import fs from "node:fs";
import ssh2, { type AnyAuthMethod, type AuthHandlerMiddleware, type IdentityCallback, type ParsedKey } from "ssh2";
import { errorCode } from "../../lib/errors.ts";
import type { SshTarget } from "./target.ts";

/** Matches `Password:`, but not `One-time password:`. */
const PASSWORD_PROMPT = /^(?!.*one-time).*password/i;

export interface Credentials {
  /** In the order in which to try them. A server allows only a few tries. */
  readonly methods: AnyAuthMethod[];
  /** Descriptions of the methods, for the error message if none of them works. */
  readonly tried: string[];
  readonly unusable: string[];
}

export function gatherCredentials(target: SshTarget): Credentials {
  const { user: username, agentSocket: agent, password } = target;
  const found: Credentials = { methods: [{ type: "none", username }], tried: [], unusable: [] };
  const add = (what: string, ...methods: AnyAuthMethod[]): void => {
    found.methods.push(...methods);
    found.tried.push(what);
  };
  const addKey = (file: string): void => {
    const key = readKey(file);
    if (typeof key === "string") found.unusable.push(`${file} ${key}`);
    else add(file, { type: "publickey", username, key });
  };

  target.keyFiles.forEach(addKey);
  if (password) {
    add(
      "the password",
      { type: "password", username, password: password.reveal() },
      {
        type: "keyboard-interactive",
        username,
        // A one-time code is asked for in the same way, and must not be answered with the password.
        prompt: (_name, _instructions, _language, prompts, finish) =>
          finish(prompts.map(({ prompt }) => (PASSWORD_PROMPT.test(prompt) ? password.reveal() : ""))),
      },
    );
  }
  if (agent) add("ssh-agent's keys", { type: "agent", username, agent: new NamedKeysFirstAgent(agent, target) });
  target.defaultKeyFiles.filter((file) => fs.existsSync(file)).forEach(addKey);
  return found;
}

/**
 * Tries first the methods that the server asks for next, which may be a key and then a password. The others are still
 * tried afterwards, because ssh2 does not report what the server asked for after one of ssh-agent's keys.
 */
export function inServerOrder(methods: readonly AnyAuthMethod[]): AuthHandlerMiddleware {
  const remaining = [...methods];
  return (wanted: readonly string[] | null) => {
    const next = remaining.findIndex(({ type }) => wanted?.includes(type === "agent" ? "publickey" : type));
    return remaining.splice(Math.max(next, 0), 1)[0] ?? false;
  };
}

/** An agent may hold more keys than a server allows tries, so those of the host's key files come first. */
class NamedKeysFirstAgent extends ssh2.OpenSSHAgent {
  constructor(
    socket: string,
    private readonly target: SshTarget,
  ) {
    super(socket);
  }

  override getIdentities(done: IdentityCallback<ParsedKey>): void {
    const { keyFiles, defaultKeyFiles, identitiesOnly } = this.target;
    const named = [...keyFiles, ...defaultKeyFiles].flatMap(publicKeysOf);
    super.getIdentities((error, keys = []) => {
      const first = keys.filter(
        (key) => "getPublicSSH" in key && named.some((each) => each.includes(key.getPublicSSH())),
      );
      done(error, identitiesOnly ? first : [...new Set([...first, ...keys])]);
    });
  }
}

/**
 * Returns buffers that contain the file's public key. OpenSSH's format leaves it unencrypted even with a passphrase.
 */
function publicKeysOf(file: string): Buffer[] {
  return [file, `${file}.pub`].flatMap((each) => {
    try {
      const text = fs.readFileSync(each, "utf8");
      const parsed = ssh2.utils.parseKey(text);
      return parsed instanceof Error ? Buffer.from(text.replace(/^-----.*/gm, ""), "base64") : parsed.getPublicSSH();
    } catch {
      return [];
    }
  });
}

/** Returns the private key, or a string that says why the file cannot be used. */
function readKey(file: string): Buffer | string {
  let content: Buffer;
  try {
    content = fs.readFileSync(file);
  } catch (error) {
    return errorCode(error) === "ENOENT" ? "does not exist" : `cannot be read (${errorCode(error)})`;
  }
  const parsed = ssh2.utils.parseKey(content);
  if (parsed instanceof Error) {
    return /passphrase/i.test(parsed.message)
      ? "has a passphrase, so it must be in ssh-agent"
      : "is not a key that Farhand can read";
  }
  return parsed.isPrivateKey() ? content : "is a public key";
}
