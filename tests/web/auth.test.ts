import fs from "node:fs";
import { join } from "node:path";
import { request } from "undici";
import { expect, it } from "vitest";
import { linkIn, newLink } from "../support/browser.ts";
import { ROOT } from "../support/places.ts";
import { account, eventually, farhand, launchFarhand, startHead } from "../support/world.ts";
import { fixedPort } from "./port.ts";

async function startDashboard(config = "") {
  const user = account();
  if (config) user.write(".farhand/config.yaml", config);
  const head = launchFarhand(user, "web");
  const link = await eventually(() => new URL(linkIn(head.output.stdout)));
  const origin = /The dashboard is at (\S+)/.exec(head.output.stderr)?.[1] ?? "";
  const send = async (method: string, path: string, headers = {}, body = {}) => {
    const post = method === "POST" ? { body: JSON.stringify(body) } : {};
    const answer = await request(origin + path, {
      method,
      ...post,
      headers: { origin, "content-type": "application/json", ...headers },
    });
    return { status: answer.statusCode, headers: answer.headers, text: await answer.body.text() };
  };
  const redeem = (token: string, headers = {}) => send("POST", "/sign-in", headers, { token: token.split("#").at(-1) });
  const signIn = async (headers = {}) => {
    const answer = await redeem(link.hash, headers);
    const setCookie = String(answer.headers["set-cookie"]);
    return { setCookie, cookie: setCookie.split(";")[0], key: JSON.parse(answer.text).key };
  };
  return { user, head, link, send, redeem, signIn };
}

it("refuses every route without a sign-in, and every data route without the key", async () => {
  const { user, link, send, redeem, signIn } = await startDashboard();
  const { setCookie, cookie, key } = await signIn();
  expect(setCookie).toMatch(/; HttpOnly; SameSite=Strict/);
  const home = await send("GET", "/", { cookie });
  const files = [...home.text.matchAll(/(?:src|href)="(\/[^"]+)"/g)].map(([, path]) => path);
  // The routes are read from the sources, so that a new route is tested automatically.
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
    expect([(await send("GET", path)).status, (await send("GET", path, { cookie })).status]).toEqual([401, 200]);
  }
  for (const [method, path] of [
    ...routes,
    ["GET", "/nothing"],
    ["GET", "/%61pi/commands"],
    ["GET", "/sign-in/../api/commands"],
  ]) {
    const attempts = [
      send(method, path),
      send(method, `${path}?key=${key}`),
      send(method, path, { cookie }),
      send(method, `${path}?key=x`, { cookie }),
    ];
    expect([path, ...(await Promise.all(attempts)).map(({ status }) => status)]).toEqual([path, 401, 401, 401, 401]);
  }
  expect(await send("GET", "/")).toMatchObject({ status: 401, text: expect.stringContaining("Sign in to Farhand") });
  expect(home.headers["content-security-policy"]).toMatch(/^default-src 'none'(?!.*unsafe)/);

  const data = async (headers = {}) => (await send("GET", `/api/commands?key=${key}`, { cookie, ...headers })).status;
  expect([
    await data(),
    await data({ host: "rebound.example" }),
    await data({ origin: "http://127.0.0.1:6006" }),
  ]).toEqual([200, 403, 403]);
  expect((await send("POST", `/api/sign-out?key=${key}`, { cookie, origin: undefined })).status).toBe(403);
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

it("works behind a TLS proxy, and stays off when the config disables it", async () => {
  const { user, head, link, redeem, signIn } = await startDashboard(
    `webui: { url: "https://farhand.example.org", port: ${fixedPort()} }`,
  );
  expect(link.origin).toBe("https://farhand.example.org");
  const stranger = { "x-forwarded-for": "198.51.100.1, 203.0.113.9" };
  for (let guess = 0; guess < 10; guess++) await redeem("wrong", stranger);
  expect((await redeem("wrong", stranger)).status).toBe(429);
  expect((await signIn({ "x-forwarded-for": "198.51.100.1", origin: link.origin, host: link.host })).setCookie).toMatch(
    /; Secure$/,
  );
  await head.kill();
  user.write(".farhand/config.yaml", "webui: { enabled: false }");
  const disabled = await startHead(user);
  expect(await farhand(user, ["web"])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("The dashboard is turned off"),
  });
  expect(disabled.output.stderr).not.toContain("The dashboard is at");
});
