import fs from "node:fs";
import { join } from "node:path";
import { request } from "undici";
import { expect, it } from "vitest";
import { linkIn, newLink } from "../support/browser.ts";
import { ROOT } from "../support/places.ts";
import { account, eventually, farhand, launchFarhand, startHead } from "../support/world.ts";
import { fixedPort } from "./port.ts";

async function scene(config = "") {
  const user = account();
  if (config) user.write(".farhand/config.yaml", config);
  const head = launchFarhand(user, "web");
  const link = await eventually(() => new URL(linkIn(head.output.stdout)));
  const origin = /The dashboard is at (\S+)/.exec(head.output.stderr)?.[1] ?? "";
  const ask = async (method: string, path: string, headers = {}, body = {}) => {
    const post = method === "POST" ? { body: JSON.stringify(body) } : {};
    const answer = await request(origin + path, {
      method,
      ...post,
      headers: { origin, "content-type": "application/json", ...headers },
    });
    return { status: answer.statusCode, headers: answer.headers, text: await answer.body.text() };
  };
  const redeem = (token: string, headers = {}) => ask("POST", "/sign-in", headers, { token: token.split("#").at(-1) });
  const signIn = async (headers = {}) => {
    const answer = await redeem(link.hash, headers);
    const whole = String(answer.headers["set-cookie"]);
    return { whole, cookie: whole.split(";")[0], key: JSON.parse(answer.text).key };
  };
  return { user, head, link, ask, redeem, signIn };
}

it("answers no route without sign-in, and gives no data for a cookie alone", async () => {
  const { user, link, ask, redeem, signIn } = await scene();
  const { whole, cookie, key } = await signIn();
  expect(whole).toMatch(/; HttpOnly; SameSite=Strict/);
  const home = await ask("GET", "/", { cookie });
  const files = [...home.text.matchAll(/(?:src|href)="(\/[^"]+)"/g)].map(([, path]) => path);
  // From the source, so that a new route is tried without a change here.
  const sources = join(ROOT, "packages/head/src");
  const source = fs
    .readdirSync(sources, { recursive: true, encoding: "utf8" })
    .filter((path) => path.endsWith("/routes.ts"))
    .map((path) => fs.readFileSync(join(sources, path), "utf8"))
    .join("\n");
  const routes = [...source.matchAll(/app\.(get|post)\("(\S+)"/g)].map(([, method, path]) => [
    method.toUpperCase(),
    path.replace(/:\w+/g, "1"),
  ]);
  expect([files.length, routes.length]).toEqual([5, 10]);
  for (const path of files) {
    expect([(await ask("GET", path)).status, (await ask("GET", path, { cookie })).status]).toEqual([401, 200]);
  }
  for (const [method, path] of [
    ...routes,
    ["GET", "/nothing"],
    ["GET", "/%61pi/commands"],
    ["GET", "/sign-in/../api/commands"],
  ]) {
    const tries = [
      ask(method, path),
      ask(method, `${path}?key=${key}`),
      ask(method, path, { cookie }),
      ask(method, `${path}?key=x`, { cookie }),
    ];
    expect([path, ...(await Promise.all(tries)).map(({ status }) => status)]).toEqual([path, 401, 401, 401, 401]);
  }
  expect(await ask("GET", "/")).toMatchObject({ status: 401, text: expect.stringContaining("Sign in to Farhand") });
  expect(home.headers["content-security-policy"]).toMatch(/^default-src 'none'(?!.*unsafe)/);

  const data = async (headers = {}) => (await ask("GET", `/api/commands?key=${key}`, { cookie, ...headers })).status;
  expect([
    await data(),
    await data({ host: "rebound.example" }),
    await data({ origin: "http://127.0.0.1:6006" }),
  ]).toEqual([200, 403, 403]);
  expect((await ask("POST", `/api/sign-out?key=${key}`, { cookie, origin: undefined })).status).toBe(403);
  expect(fs.readFileSync(join(user.farhandHome, "farhand.db-wal"), "latin1")).not.toMatch(
    new RegExp(`${key}|${cookie.split("=")[1]}|${link.hash.slice(1)}`),
  );

  const guesses = [];
  for (const token of [link.hash, cookie.split("=")[1], ...Array(9).fill("wrong")]) {
    guesses.push((await redeem(token)).status);
  }
  expect(guesses).toEqual([...Array(10).fill(401), 429]);
  expect((await redeem(await newLink(user))).status).toBe(200);
  await farhand(user, ["web", "--sign-out"]);
  expect(await data()).toBe(401);
});

it("works behind a TLS proxy, and stays shut when the config says so", async () => {
  const { user, head, link, redeem, signIn } = await scene(
    `webui: { url: "https://farhand.example.org", port: ${fixedPort()} }`,
  );
  expect(link.origin).toBe("https://farhand.example.org");
  const stranger = { "x-forwarded-for": "198.51.100.1, 203.0.113.9" };
  for (let guess = 0; guess < 10; guess++) await redeem("wrong", stranger);
  expect((await redeem("wrong", stranger)).status).toBe(429);
  expect((await signIn({ "x-forwarded-for": "198.51.100.1", origin: link.origin, host: link.host })).whole).toMatch(
    /; Secure$/,
  );
  await head.kill();
  user.write(".farhand/config.yaml", "webui: { enabled: false }");
  const shut = await startHead(user);
  expect(await farhand(user, ["web"])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("The dashboard is turned off"),
  });
  expect(shut.output.stderr).not.toContain("The dashboard is at");
});
