import { Client, DefaultCache, defaultHttpInstance, LoggerLevel } from "@larksuiteoapi/node-sdk";
import * as z from "zod";
import { DeliveryError } from "../../chat/adapter.ts";
import type { LarkConfig } from "../../config/bots.ts";
import { messageOf } from "../../lib/errors.ts";
import { proxyAgentFor } from "../../lib/proxy.ts";

const TIMEOUT_MS = 60_000;
const UPLOAD_TIMEOUT_MS = 10 * 60_000;
const HOUR_MS = 60 * 60 * 1000;
const ADDRESSES: Readonly<Record<string, string>> = {
  feishu: "https://open.feishu.cn",
  lark: "https://open.larksuite.com",
};
const Answer = z.object({ code: z.number(), msg: z.string().default("") });
const Failure = z.object({
  response: z.object({
    status: z.number().lt(500),
    data: Answer,
    headers: z.object({ "x-ogw-ratelimit-reset": z.coerce.number().optional() }).catch({}),
  }),
});

export const CODES = {
  missingScope: [99_991_672],
  streamingClosed: [200_850, 200_510, 300_309],
  badCard: [230_099, 200_220, 300_305, 11_310, 200_570],
  gone: [230_011, 231_003, 230_110, 200_740, 200_750, 230_031, 230_072, 230_075],
  away: [230_002, 230_013, 230_018, 230_035, 230_053, 232_009, 230_019],
  /** A press under way, a send under way, a sequence overtaken, the server's own faults, and a token gone stale. */
  passing: [200_810, 230_049, 300_317, 300_120, 1500, 2200, 10_014, 99_991_661, 99_991_663, 99_991_664, 99_991_665],
  staleToken: [99_991_661, 99_991_663, 99_991_664, 99_991_665],
  tooFast: [230_020, 99_991_400],
  quotaSpent: [99_991_403],
} as const;

/** What Lark said, and none of what the SDK's errors hold, which includes the secret and the token. */
export class LarkError extends Error {
  constructor(
    readonly code: number | undefined,
    message: string,
    readonly retryAfterMs?: number,
  ) {
    super(message);
  }
}

export function hasCode(error: unknown, kind: keyof typeof CODES): boolean {
  return error instanceof LarkError && (CODES[kind] as readonly (number | undefined)[]).includes(error.code);
}

/** The SDK's own log prints the app's secret. */
const say = (): void => {};
const SILENT = { error: say, warn: say, info: say, debug: say, trace: say };

defaultHttpInstance.interceptors.request.use((request) =>
  /\/im\/v1\/(files|images)$|\/resources\//.test(request.url ?? "")
    ? { ...request, timeout: UPLOAD_TIMEOUT_MS }
    : request,
);

export class LarkApi {
  client: Client;
  readonly address: string;
  readonly options: {
    appId: string;
    appSecret: string;
    domain: string;
    logger: typeof SILENT;
    loggerLevel: LoggerLevel;
  };

  constructor({ app_id, app_secret, domain }: LarkConfig) {
    this.address = ADDRESSES[domain] ?? domain.replace(/\/+$/, "");
    this.options = {
      appId: app_id,
      appSecret: app_secret.reveal(),
      domain: this.address,
      logger: SILENT,
      loggerLevel: LoggerLevel.fatal,
    };
    // Left alone, it waits for ever, and sends HTTPS through a proxy in the clear.
    const agent = proxyAgentFor(this.address);
    Object.assign(defaultHttpInstance.defaults, {
      timeout: TIMEOUT_MS,
      proxy: false,
      httpAgent: agent,
      httpsAgent: agent,
    });
    this.client = this.newClient();
  }

  call<T>(schema: z.ZodType<T>, request: (client: Client) => Promise<unknown>): Promise<T> {
    return this.attempt(schema, request).catch((error: unknown) => {
      // The SDK would go on sending the refused token until its time is up.
      if (hasCode(error, "staleToken")) this.client = this.newClient();
      throw error;
    });
  }

  private newClient(): Client {
    return new Client({ ...this.options, cache: new DefaultCache() });
  }

  /** A failure comes either as a thrown 4xx or as a code in a 200. */
  private async attempt<T>(schema: z.ZodType<T>, request: (client: Client) => Promise<unknown>): Promise<T> {
    const result = await request(this.client).catch((error: unknown) => {
      const response = Failure.safeParse(error).data?.response;
      if (!response) throw new LarkError(undefined, messageOf(error));
      const seconds = response.headers["x-ogw-ratelimit-reset"];
      throw new LarkError(
        response.data.code,
        `${response.data.msg} (${response.data.code})`,
        seconds && seconds * 1000,
      );
    });
    const answer = Answer.safeParse(result).data;
    if (answer && answer.code !== 0) throw new LarkError(answer.code, `${answer.msg} (${answer.code})`);
    const parsed = schema.safeParse(result);
    if (!parsed.success) throw new LarkError(undefined, "something other than Lark answered, such as a proxy's page");
    return parsed.data;
  }

  async act(request: (client: Client) => Promise<unknown>): Promise<void> {
    await this.call(Answer, request);
  }
}

export function toDeliveryError(error: unknown): unknown {
  if (!(error instanceof LarkError)) return error;
  const { message, retryAfterMs = 1000 } = error;
  if (hasCode(error, "tooFast")) return new DeliveryError("rate_limited", message, retryAfterMs);
  if (hasCode(error, "quotaSpent")) {
    return new DeliveryError("rate_limited", "the tenant's monthly quota of calls is spent", HOUR_MS);
  }
  if (hasCode(error, "gone")) return new DeliveryError("gone", message);
  if (hasCode(error, "away")) return new DeliveryError("away", message);
  // Lark has hundreds of codes, and one that is tried for ever would hold up the chat.
  return error.code === undefined || hasCode(error, "passing") ? error : new DeliveryError("refused", message);
}
