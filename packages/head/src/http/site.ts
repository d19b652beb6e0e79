import { createHash } from "node:crypto";
import fs from "node:fs";
import { join } from "node:path";
import { contentType } from "mime-types";
import { bundledFile } from "../lib/paths.ts";

export interface Site {
  /** By the path under which each is served. */
  readonly files: ReadonlyMap<string, { readonly type: string; readonly bytes: Buffer; readonly gzipped?: Buffer }>;
  /** It stands alone, since a stranger gets no other file. */
  readonly signInPage: string;
  readonly policy: string;
}

/** The built page. It is small, and held in memory, so no request's path ever reaches the disk. */
export function readSite(): Site {
  const folder = bundledFile("web");
  const names = fs.readdirSync(folder, { recursive: true, encoding: "utf8" });
  const read = (name: string): Buffer => fs.readFileSync(join(folder, name));
  const files = names
    .filter((name) => /\.(?!gz$)\w+$/.test(name))
    .map((name) => {
      const file = { type: contentType(name.slice(name.lastIndexOf("."))) || "text/plain", bytes: read(name) };
      return [
        name === "index.html" ? "/" : `/${name}`,
        { ...file, gzipped: names.includes(`${name}.gz`) ? read(`${name}.gz`) : undefined },
      ] as const;
    });
  const signInPage = read("sign-in.html").toString();
  const hashOf = (tag: string): string => {
    const inline = new RegExp(`<${tag}[^>]*>(.*?)</${tag}>`, "s").exec(signInPage)?.[1] ?? "";
    return `'sha256-${createHash("sha256").update(inline.replaceAll("\r\n", "\n")).digest("base64")}'`;
  };
  const policy = [
    "default-src 'none'",
    `script-src 'self' ${hashOf("script")}`,
    `style-src 'self' ${hashOf("style")}`,
    ...["img-src", "connect-src", "manifest-src"].map((kind) => `${kind} 'self'`),
    ...["base-uri", "form-action", "frame-ancestors"].map((kind) => `${kind} 'none'`),
    "require-trusted-types-for 'script'",
  ].join("; ");
  return { files: new Map(files), signInPage, policy };
}
