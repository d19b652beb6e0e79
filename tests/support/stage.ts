import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { buffer } from "node:stream/consumers";
import type { Nodes } from "mdast";
import { fromMarkdown } from "mdast-util-from-markdown";
import { gfmFromMarkdown } from "mdast-util-gfm";
import { gfm } from "micromark-extension-gfm";

// What every platform's emulator offers, so that one suite can run on all of them.

export type Who = "ada" | "ben" | "eve";
export const NAMES = { ada: "Ada", ben: "Ben", eve: "Eve" } as const;
/** Whatever a platform sends or is sent. */
export type Json = ReturnType<typeof JSON.parse>;

/** One of the bot's messages, as people see it now. */
export interface Shown {
  /** Rises with every message in any chat, the people's too. */
  order: number;
  text: string;
  buttons: { label: string; value: Json }[];
  file?: { name: string; content: Buffer; isPicture: boolean };
  /** The ids of those whom it has notified by a mention. */
  pings: string[];
}

export interface Attached {
  name: string;
  type: string;
  content: Buffer;
  isVoice?: boolean;
}

export type Fault = "markup" | "long wait" | "proxy page" | "lost answer";

export interface Stage {
  /** Its section of the config, without access lists. */
  config: object;
  /** Holds the secret that the config names as `${BOT_SECRET}`. */
  secret: string;
  ids: Record<Who, string>;
  /** A group in which the bot may open threads. */
  group: string;
  privateChat(who: Who): string;
  threads(): { chat: string; name: string }[];
  shown(chat: string): Shown[];
  /** Several files come as the platform sends an album, and a long text as it sends a long paste. */
  write(who: Who, chat: string, text: string, files?: Attached[]): { order: number; again(): void };
  /** With `words`, fills in the form that the button opens, where the platform has forms, and returns true. */
  press(who: Who, chat: string, message: Shown, value: Json, words?: string): Promise<boolean>;
  remove(chat: string, message: Shown): void;
  failNextSend(fault: Fault): void;
  /** Breaks the connection over which events reach the bot. */
  disturb(): void;
  /** Keeps that connection open, but sends nothing over it. */
  goSilent(): void;
  isListening(): boolean;
  /** Each request that broke one of the platform's rules, and each missed deadline. */
  violations: string[];
  close(): void;
}

export interface Request {
  method: string;
  url: URL;
  headers: IncomingMessage["headers"];
  /** JSON, or the fields of a form, in which a file is `{ name, content }`. */
  body: Json;
}

export async function startHttp(handle: (request: Request, response: ServerResponse) => unknown) {
  const server = createServer(async (request, response) => {
    try {
      const { method = "", headers, url = "" } = request;
      await handle({ method, headers, url: new URL(url, "http://emulator"), body: await readBody(request) }, response);
    } catch (error) {
      if (!request.socket.destroyed) console.error(error);
      response.destroy();
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const close = () => {
    server.closeAllConnections();
    server.close();
  };
  return { server, close, address: `http://127.0.0.1:${(server.address() as AddressInfo).port}` };
}

export function sendJson(response: ServerResponse, status: number, body?: unknown) {
  if (body === undefined) response.writeHead(status).end();
  else response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
}

async function readBody(request: IncomingMessage): Promise<Json> {
  const bytes = await buffer(request);
  const boundary = /boundary="?([^"]+)/.exec(request.headers["content-type"] ?? "")?.[1];
  if (request.headers["content-type"] === "application/octet-stream") return bytes;
  if (request.headers["content-type"] === "application/x-www-form-urlencoded" && !/^[[{]/.test(bytes.toString())) {
    return Object.fromEntries(new URLSearchParams(bytes.toString()));
  }
  if (!boundary) return JSON.parse(bytes.toString() || "{}");
  const parts = bytes.toString("latin1").split(`--${boundary}`);
  return Object.fromEntries(
    parts.flatMap((part) => {
      const [, head = "", value] = /^(.*?)\r\n\r\n(.*)\r\n$/s.exec(part) ?? [];
      const named = (key: string) =>
        new RegExp(`\\b${key}="([^"]*)"`).exec(Buffer.from(head, "latin1").toString())?.[1];
      if (!named("name")) return [];
      const content = Buffer.from(value, "latin1");
      const isFile = named("filename") !== undefined || /octet-stream/.test(head);
      return [[named("name"), isFile ? { name: named("filename") ?? "", content } : content.toString()]];
    }),
  );
}

export function parseAsMarkdown(source: string) {
  return fromMarkdown(source, { extensions: [gfm()], mdastExtensions: [gfmFromMarkdown()] });
}

/** The text that a Markdown reader shows. Markup that it would take for HTML is not shown. */
export function renderMarkdown(source: string): string {
  const render = (node: Nodes): string => {
    const gap = { root: "\n\n", blockquote: "\n\n", list: "\n", listItem: "\n", table: "\n", tableRow: " " }[
      node.type as string
    ];
    if ("children" in node) return node.children.map(render).join(gap ?? "");
    return node.type === "break" ? "\n" : "value" in node && node.type !== "html" ? node.value : "";
  };
  return render(parseAsMarkdown(source)).replaceAll("\u200b", "");
}

export function nodesOf(node: Nodes): Nodes[] {
  return [node, ...("children" in node ? node.children.flatMap(nodesOf) : [])];
}
