import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { expect, it, onTestFinished } from "vitest";
import { prepareStage, seat } from "../support/bot.ts";
import { startDiscord } from "../support/discord-emulator.ts";
import { startLark } from "../support/lark-emulator.ts";
import { startTelegram } from "../support/telegram-stage.ts";
import { account, eventually, startHead } from "../support/world.ts";

it("serves the other platforms when one fails to start, and /health says which", async () => {
  const discord = await startDiscord();
  const lark = await startLark();
  onTestFinished(() => {
    [discord, lark].map((stage) => stage.close());
  });
  const { stage: telegram, user } = await prepareStage("telegram", startTelegram);
  const bot = {
    discord: { ...discord.config, token: "wrong-token" },
    lark: { ...lark.config, app_secret: lark.secret, allowed_users: lark.ids.ada },
    telegram: { ...telegram.config, allowed_users: telegram.ids.ada },
  };
  user.write(".farhand/config.yaml", JSON.stringify({ bot }));
  const head = await startHead(user);
  await seat(lark, "ada").ask("/help", "Anything else");
  await eventually(() => expect(head.output.stderr).toContain("Discord refused the token"));
  expect((await seat(telegram, "ada").ask("/health", "Farhand")).text).toMatch(
    /✅ telegram.*\n⚠️ discord: no contact yet. Discord refused.*\n✅ lark/,
  );
});

it("reaches each platform through HTTPS_PROXY, except those in NO_PROXY", async () => {
  const asked = new Set<string>();
  const proxy = createServer().on("connect", ({ url = "" }, socket) => {
    asked.add(url);
    socket.on("error", () => {}).end("HTTP/1.1 502 Bad Gateway\r\n\r\n");
  });
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    proxy.close();
  });
  const roots = { telegram: "https://127.0.0.1:1", discord: "https://127.0.0.1:2", lark: "https://127.0.0.1:3" };
  const bot = {
    telegram: { token: "1:a", api_root: roots.telegram },
    discord: { token: "a.b.c", api_root: roots.discord },
    lark: { app_id: "cli_0123456789abcdef", app_secret: "secret", domain: roots.lark },
  };
  const askedWith = async (NO_PROXY: string) => {
    asked.clear();
    const user = account({ HTTPS_PROXY: `http://127.0.0.1:${(proxy.address() as AddressInfo).port}`, NO_PROXY });
    user.write(".farhand/config.yaml", JSON.stringify({ bot }));
    const head = await startHead(user);
    await eventually(() => expect(new Set(head.output.stderr.match(/Cannot reach \w+/g)).size).toBe(3));
    await head.kill();
    return [...asked].sort();
  };
  expect(await askedWith("")).toEqual(["127.0.0.1:1", "127.0.0.1:2", "127.0.0.1:3"]);
  expect(await askedWith("127.0.0.1")).toEqual([]);
});
