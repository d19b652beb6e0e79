import { createHmac, randomUUID } from "node:crypto";
import { createRequire } from "node:module";
import { Ajv } from "ajv";
import { expect, onTestFailed, onTestFinished } from "vitest";
import { fixedPort } from "../web/port.ts";
import { type Json, nodesOf, parseAsMarkdown, type Request, renderMarkdown, startHttp } from "./stage.ts";
import { eventually } from "./world.ts";

// GitHub's REST API and webhooks. Each payload is GitHub's own example with this test's values, and is checked
// against the published schema before it is sent.

const require = createRequire(import.meta.url);
const schemas = new Ajv({ strict: false, validateFormats: false }).addSchema(
  require("@octokit/webhooks-schemas"),
  "hooks",
);
const schemaOf = (name: string) => schemas.getSchema(`hooks#/definitions/${name}`) ?? expect.fail(name);
const exampleOf = (event: string) =>
  structuredClone(
    require("@octokit/webhooks-examples")
      .find(({ name }) => name === event)
      .examples.find((example) => schemaOf(`${event}$created`)(example)),
  );

export const REPOSITORY = "Lab/model";
export const SECRETS = { GITHUB_BOT: "github_pat_emulated", GITHUB_HOOK: "hook secret" };
const IDS = { "farhand-bot": 1, Ada: 42, ben: 43, eve: 666, "43": 667 };
type Login = keyof typeof IDS;
const now = () => new Date().toISOString().replace(/\.\d+/, "");

export async function startGitHub() {
  const state = { isPrivate: true, delivers: true, faults: [] as ("lost answer" | "rate limit")[], closedUntil: 0 };
  const issues = new Map<number, Json>();
  const comments: Json[] = [];
  const pulls: Json[] = [];
  const violations: string[] = [];
  const writes: number[] = [];
  /** Every form that any comment of the bot's has ever had. */
  const published: string[] = [];
  const port = fixedPort() + 200;
  let lastId = 1000;

  function add(login: Login, number: number, body: string, path?: string) {
    const { comment } = exampleOf(path ? "pull_request_review_comment" : "issue_comment");
    const root = `${http.address}/repos/${REPOSITORY}`;
    const place = path
      ? { path, line: 7, pull_request_url: `${root}/pulls/${number}` }
      : { issue_url: `${root}/issues/${number}` };
    const user = { ...comment.user, login, id: IDS[login] };
    comments.push({ ...comment, ...place, id: ++lastId, body, user, created_at: now(), updated_at: now() });
    return comments.at(-1);
  }

  async function deliver(comment: Json, { action = "created", secret = SECRETS.GITHUB_HOOK, asForm = false } = {}) {
    const event = comment.path ? "pull_request_review_comment" : "issue_comment";
    const example = exampleOf(event);
    const repository = { ...example.repository, full_name: REPOSITORY, private: state.isPrivate };
    const changes = action === "edited" ? { changes: { body: { from: "" } } } : {};
    const payload = { ...example, ...changes, action, comment, repository, sender: comment.user };
    const check = schemaOf(`${event}$${action}`);
    if (!check(payload)) violations.push(schemas.errorsText(check.errors));
    const body = asForm
      ? new URLSearchParams({ payload: JSON.stringify(payload) }).toString()
      : JSON.stringify(payload);
    const headers = {
      "content-type": asForm ? "application/x-www-form-urlencoded" : "application/json",
      "x-github-event": event,
      "x-github-delivery": randomUUID(),
      ...(secret && { "x-hub-signature-256": `sha256=${createHmac("sha256", secret).update(body).digest("hex")}` }),
    };
    return fetch(`http://127.0.0.1:${port}/`, { method: "POST", body, headers }).then(
      ({ status }) => status,
      () => 0,
    );
  }

  function publish(comment: Json, body: string): [number, Json] {
    if (!body || body.length > 65_536) violations.push(`a comment of ${body?.length} characters`);
    published.push(body);
    return [200, Object.assign(comment, { body, updated_at: now() })];
  }

  function answer({ method, url, body }: Request): [status: number, body?: Json] {
    const query = Object.fromEntries(url.searchParams);
    const page = Number(query.page ?? 1);
    const size = Math.min(Number(query.per_page ?? 30), 100);
    const listed = (all: Json[]): [number, Json] => [
      200,
      all.filter(({ updated_at }) => !query.since || updated_at >= query.since).slice((page - 1) * size, page * size),
    ];
    const route = `${method} ${url.pathname.toLowerCase().replace(`/repos/${REPOSITORY.toLowerCase()}`, "/r").replace(/\/\d+/, "/N")}`;
    const number = Number(/\/(\d+)/.exec(url.pathname)?.[1]);
    const comment = comments.find(({ id }) => id === number);
    if (route === "GET /user") return [200, { login: "farhand-bot", id: 1 }];
    if (route === "GET /r") return [200, { private: state.isPrivate }];
    if (route === "GET /r/issues/comments") return listed(comments.filter(({ path }) => !path));
    if (route === "GET /r/pulls/comments") return listed(comments.filter(({ path }) => path));
    if (route === "GET /r/issues/N" && issues.has(number)) return [200, issues.get(number)];
    if (route === "GET /r/issues/N/comments") {
      return listed(comments.filter(({ issue_url }) => issue_url?.endsWith(`/${number}`)));
    }
    if (route === "PATCH /r/issues/comments/N" && comment) return publish(comment, body.body);
    if (route === "DELETE /r/issues/comments/N" && comments.splice(comments.indexOf(comment) >>> 0, 1)[0]) return [204];
    if (route === "GET /r/pulls") return listed(pulls.filter(({ head }) => `lab:${head}` === query.head));
    if (route === "POST /r/pulls") {
      if (pulls.some(({ head }) => head === body.head)) return [422, { message: "A pull request already exists" }];
      pulls.push({ ...body, html_url: `https://github.example/${REPOSITORY}/pull/${100 + pulls.length}` });
      return [201, pulls.at(-1)];
    }
    if (route !== "POST /r/issues/N/comments") return [404, { message: "Not Found" }];
    const [, made] = publish(add("farhand-bot", number, ""), body.body);
    void deliver(made);
    return [201, made];
  }

  const http = await startHttp((request, response) => {
    const send = ([status, body]: [number, Json?], headers = {}) =>
      response
        .writeHead(status, { "content-type": "application/json; charset=utf-8", ...headers })
        .end(body && JSON.stringify(body));
    if (request.headers.authorization !== `Bearer ${SECRETS.GITHUB_BOT}`) {
      return send([401, { message: "Bad credentials" }]);
    }
    if (request.method === "GET") return send(answer(request));
    writes.push(Date.now());
    if (writes.filter((at) => at > Date.now() - 60_000).length > 80) violations.push("over 80 writes a minute");
    if (Date.now() < state.closedUntil) violations.push("a write during a rate limit");
    const fault = state.faults.shift();
    if (fault === "rate limit") {
      state.closedUntil = Date.now() + 3000;
      return send([403, { message: "You have exceeded a secondary rate limit" }], { "retry-after": "3" });
    }
    const answered = answer(request);
    return fault ? response.destroy() : send(answered);
  });
  onTestFailed(() => console.error(comments.map(({ user, body }) => `${user.login}: ${body}`).join("\n---\n")));
  onTestFinished(() => {
    http.close();
    expect(violations).toEqual([]);
  });

  /** Opens an issue, and returns its thread as people use it. */
  function open(number: number, issue: { title: string; body: string | null; pull_request?: object }) {
    issues.set(number, issue);
    const fromBot = (after = 0) =>
      comments
        .filter(({ user, issue_url, id }) => user.id === 1 && issue_url.endsWith(`/${number}`) && id > after)
        .map(({ id, body }) => ({ id, body, text: renderMarkdown(body).trim(), pings: pingsIn(body) }));
    const sees = (wanted: RegExp, after = 0) =>
      eventually(
        () => fromBot(after).find(({ text }) => wanted.test(text)) ?? expect.fail(`No comment with ${wanted}`),
      );
    const write = async (login: Login, body: string, path?: string) => {
      const comment = add(login, number, body, path);
      if (state.delivers) await deliver(comment);
      return comment;
    };
    return {
      fromBot,
      sees,
      write,
      ask: async (words: string, wanted: RegExp) => sees(wanted, (await write("Ada", `@farhand-bot ${words}`)).id),
      choose: (login: Login, { text }: { text: string }, label: string, words = "") =>
        write(
          login,
          `${new RegExp(`(@farhand-bot #\\w+)( …)? ${label}$`, "m").exec(text)?.[1] ?? expect.fail(label)} ${words}`,
        ),
    };
  }

  const config = { token: "${GITHUB_BOT}", webhook_secret: "${GITHUB_HOOK}", api_root: http.address, port };
  return { state, comments, pulls, published, config, open, deliver };
}

/** Whom a comment notifies: the names in its text, outside code and links. */
export function pingsIn(body: string): string[] {
  const nodes = nodesOf(parseAsMarkdown(body));
  const linked = new Set(nodes.flatMap((node) => (node.type === "link" ? nodesOf(node) : [])));
  return nodes.flatMap((node) =>
    node.type === "text" && !linked.has(node) ? (node.value.match(/(?<!\w)@[\w-]+/g) ?? []) : [],
  );
}
