import { createHash, randomBytes } from "node:crypto";
import fs from "node:fs";
import { dirname } from "node:path";
import * as z from "zod";
import { readJson, writeFileAtomic } from "../host/files.ts";

const Token = z.object({ name: z.string(), sha256: z.string(), createdAt: z.string() });
type Token = z.infer<typeof Token>;
const TokenFile = z.object({ format: z.literal(1), tokens: z.array(Token) });

const hashOf = (token: string): string => createHash("sha256").update(token).digest("hex");

/**
 * The bearer tokens that the daemon accepts on TCP. Only their hashes are stored, and the file is read on every use.
 */
export class Tokens {
  constructor(private readonly file: string) {}

  list(): Token[] {
    return readJson(this.file, TokenFile)?.tokens ?? [];
  }

  isValid(token: string): boolean {
    const hash = hashOf(token);
    return this.list().some(({ sha256 }) => sha256 === hash);
  }

  generate(wantedName: string | undefined): { name: string; token: string } {
    const tokens = this.list();
    const name = wantedName ?? `token-${randomBytes(2).toString("hex")}`;
    if (!/^\w[\w.@-]{0,62}$/.test(name)) {
      throw new Error("A token's name may contain only letters, digits, dots and dashes.");
    }
    if (tokens.some((each) => each.name === name)) {
      throw new Error(`There is a token named ${name} already. Choose another name, or revoke that one.`);
    }
    const token = `fh_${randomBytes(32).toString("base64url")}`;
    this.save([...tokens, { name, sha256: hashOf(token), createdAt: new Date().toISOString() }]);
    return { name, token };
  }

  /** Returns the token's name. */
  revoke(nameOrToken: string): string {
    const tokens = this.list();
    const revoked = tokens.find(({ name, sha256 }) => name === nameOrToken || sha256 === hashOf(nameOrToken));
    if (!revoked) throw new Error("There is no such token. Use `token list` to see their names.");
    this.save(tokens.filter((each) => each !== revoked));
    return revoked.name;
  }

  private save(tokens: Token[]): void {
    fs.mkdirSync(dirname(this.file), { recursive: true, mode: 0o700 });
    writeFileAtomic(this.file, JSON.stringify({ format: 1, tokens }, null, 2));
  }
}
