import type { BotIdentity } from "../../chat/platform.ts";
import type { LarkConfig } from "../../config/bots.ts";
import { LarkApi } from "./api.ts";
import { explain, fetchBotInfo } from "./connection.ts";

export async function identify(config: LarkConfig): Promise<BotIdentity> {
  const { app_name } = await fetchBotInfo(new LarkApi(config)).catch((cause: unknown) => {
    throw new Error(explain(cause), { cause });
  });
  return {
    name: app_name,
    nextStep: "In the console, switch its events and callbacks to the long connection, and publish it",
  };
}
