import { createHash } from "node:crypto";
import fs from "node:fs";
import { join } from "node:path";
import { contentType } from "mime-types";
import { bundledFile } from "../lib/paths.ts";

export interface Site {
  /** The static files, by URL path. */
  readonly files: ReadonlyMap<string, { readonly type: string; readonly bytes: Buffer; readonly gzipped?: Buffer }>;
  /** It is self-contained, because a browser that is not signed in gets no other file. */
  readonly signInPage: string;
  /** The content security policy. */
  readonly policy: string;
}

/** Matches `index.js`, but neither its compressed copy `index.js.gz` nor a folder such as `assets`. */
const SERVED_FILE = /\.(?!gz$)\w+$/;

/** Reads the built page into memory. It is small, and this way a path from a request never reaches the file system. */
export function readSite(): Site {
  const folder = bundledFile("web");
  const names = fs.readdirSync(folder, { recursive: true, encoding: "utf8" });
  const read = (name: string): Buffer => fs.readFileSync(join(folder, name));
  const files = names
    .filter((name) => SERVED_FILE.test(name))
    .map((name) => {
      const file = { type: contentType(name.slice(name.lastIndexOf("."))) || "text/plain", bytes: read(name) };
      return [
        name === "index.html" ? "/" : `/${name}`,
        { ...file, gzipped: names.includes(`${name}.gz`) ? read(`${name}.gz`) : undefined },
      ] as const;
    });
  const signInPage = read("sign-in.html").toString();
  const hashOfInline = (tag: string): string => {
    const inline = new RegExp(`<${tag}[^>]*>(.*?)</${tag}>`, "s").exec(signInPage)?.[1] ?? "";
    return `'sha256-${createHash("sha256").update(inline.replaceAll("\r\n", "\n")).digest("base64")}'`;
  };
  const policy = [
    "default-src 'none'",
    `script-src 'self' ${hashOfInline("script")}`,
    `style-src 'self' ${hashOfInline("style")}`,
    "img-src 'self'",
    "connect-src 'self'",
    "manifest-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",
  ].join("; ");
  return { files: new Map(files), signInPage, policy };
}
