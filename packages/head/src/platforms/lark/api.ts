import { Client, DefaultCache, defaultHttpInstance, LoggerLevel } from "@larksuiteoapi/node-sdk";
import * as z from "zod";
import { DeliveryError } from "../../chat/adapter.ts";
import type { LarkConfig } from "../../config/bots.ts";
import { messageOf } from "../../lib/errors.ts";
import { proxyAgentFor } from "../../lib/proxy.ts";

const TIMEOUT_MS = 60_000;
const UPLOAD_TIMEOUT_MS = 10 * 60_000;
/** The routes that upload or download a file, such as `/open-apis/im/v1/files`. */
const FILE_TRANSFER = /\/im\/v1\/(files|images)$|\/resources\//;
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
  /**
   * A button press or a send is still in progress, a sequence number is out of date, the server failed, or the token
   * expired.
   */
  transient: [200_810, 230_049, 300_317, 300_120, 1500, 2200, 10_014, 99_991_661, 99_991_663, 99_991_664, 99_991_665],
  staleToken: [99_991_661, 99_991_663, 99_991_664, 99_991_665],
  rateLimited: [230_020, 99_991_400],
  quotaSpent: [99_991_403],
} as const;

/** Holds only Lark's code and message. The SDK's own errors contain the app secret and the token. */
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
const ignore = (): void => {};
const SILENT = { error: ignore, warn: ignore, info: ignore, debug: ignore, trace: ignore };

defaultHttpInstance.interceptors.request.use((request) =>
  FILE_TRANSFER.test(request.url ?? "") ? { ...request, timeout: UPLOAD_TIMEOUT_MS } : request,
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
    // By default the SDK has no time limit, and sends HTTPS requests to a proxy unencrypted.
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
      // The SDK would keep sending the rejected token until its cache entry expires.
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
  if (hasCode(error, "rateLimited")) return new DeliveryError("rate_limited", message, retryAfterMs);
  if (hasCode(error, "quotaSpent")) {
    return new DeliveryError("rate_limited", "the tenant has used up its monthly quota of API calls", HOUR_MS);
  }
  if (hasCode(error, "gone")) return new DeliveryError("gone", message);
  if (hasCode(error, "away")) return new DeliveryError("away", message);
  // An unknown code counts as permanent. Lark has hundreds of codes, and endless retries would block the chat.
  return error.code === undefined || hasCode(error, "transient") ? error : new DeliveryError("refused", message);
}
