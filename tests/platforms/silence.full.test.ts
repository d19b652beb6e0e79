import { expect, it, vi } from "vitest";
import { prepareStage } from "../support/bot.ts";
import { startDiscord } from "../support/discord-emulator.ts";
import { startLark } from "../support/lark-emulator.ts";
import { startSlack } from "../support/slack-emulator.ts";
import type { Stage } from "../support/stage.ts";
import { startTelegram } from "../support/telegram-stage.ts";

// Each platform sets its own heartbeat interval. These emulators shorten it.
const FAST_HEARTBEAT: Record<string, () => Promise<Stage>> = {
  telegram: startTelegram,
  slack: startSlack,
  async discord() {
    const discord = await startDiscord();
    discord.state.heartbeatMs = 1000;
    return discord;
  },
  async lark() {
    const lark = await startLark();
    lark.state.clientConfig.PingInterval = 12;
    return lark;
  },
};

it.each(Object.keys(FAST_HEARTBEAT))(
  "%s: notices a connection that has died silently, and receives the messages that were sent meanwhile",
  async (platform) => {
    const { stage, ada, launch } = await prepareStage(platform, FAST_HEARTBEAT[platform]);
    const head = await launch();
    await ada.ask("/start local ~/project", "Started");
    stage.goSilent();
    ada.write("MOCK_SAY into the silence");
    await vi.waitFor(() => expect(head.output.stderr).toContain(" is back"), { timeout: 100_000, interval: 100 });
    await ada.sees(/^into the silence\n\n✓/);
  },
);
