import type { InitializeRequest } from "@agentclientprotocol/sdk";
import type { ClosingEvent } from "@farhand/protocol";
import * as z from "zod";
import { VERSION } from "../../build.ts";
import type { Model } from "../driver.ts";
import { type FailureReason, failure, TurnFailure } from "../messages.ts";
import { AgentRpcError, type RpcPeer } from "../rpc-peer.ts";
import { request } from "./calls.ts";
import type { AcpProfile } from "./profile.ts";
import { type Capabilities, InitializeResult, OpenedSession } from "./wire.ts";

const PROTOCOL_VERSION = 1;
/** Agents forward their API's error text, and only some forward its status code, so both are matched. */
const FAILURE_PATTERNS: readonly [codes: number[], pattern: RegExp, FailureReason][] = [
  [[], /token count.*exceeds|context (window|length|limit)|prompt is too long|too large to compact/i, "context_full"],
  [
    [429],
    /rate.?limit|quota|too many requests|usage limit|credit balance|insufficient.?(balance|credit|funds)/i,
    "out_of_quota",
  ],
  [[-32000, 401], /api.?key|unauthori[sz]ed|unauthenticated|authentication/i, "not_logged_in"],
  // Under a Google login, Gemini reports an unknown model only as "requested entity was not found".
  [[], /\bmodels?\b.* (not found|does not exist)|requested entity was not found/i, "model_unknown"],
];
/** How Gemini and OpenCode report a missing session. ACP itself specifies the code `RESOURCE_NOT_FOUND`. */
const SESSION_NOT_FOUND =
  /invalid session identifier|no previous sessions|(session|conversation)\b[^"]*not found|"service":"session"/i;
const RESOURCE_NOT_FOUND = -32002;

export async function initialize(peer: RpcPeer, profile: AcpProfile): Promise<Capabilities> {
  const params: InitializeRequest = {
    protocolVersion: PROTOCOL_VERSION,
    clientCapabilities: {},
    clientInfo: { name: "farhand", version: VERSION },
  };
  const loggingIn = profile.loginPrompt ? [peer.child.waitForStartupLine(profile.loginPrompt)] : [];
  const response = await Promise.race([request(peer, "initialize", params, InitializeResult), ...loggingIn]);
  if (!response) throw new TurnFailure(failure(profile, "not_logged_in"));
  const { protocolVersion, agentCapabilities } = response;
  if (protocolVersion !== PROTOCOL_VERSION) {
    throw new Error(`it uses version ${protocolVersion} of ACP, but Farhand supports only version ${PROTOCOL_VERSION}`);
  }
  return agentCapabilities;
}

export function failureOf(profile: AcpProfile, error: unknown): ClosingEvent {
  if (error instanceof TurnFailure) return error.outcome;
  if (!(error instanceof AgentRpcError)) {
    return failure(profile, "agent_failed", error instanceof Error ? error.message : String(error));
  }
  const details = z.object({ details: z.string() }).safeParse(error.data).data?.details;
  const detail = details ?? error.message.replace(/^Internal error: /, "");
  const reason = FAILURE_PATTERNS.find(([codes, pattern]) => codes.includes(error.code) || pattern.test(detail))?.[2];
  return failure(profile, reason ?? "agent_failed", detail);
}

/** A session's mode or its model. */
interface Setting {
  current: string | undefined;
  readonly choices: readonly Model[];
  /** Set if the agent exposes the setting as an ACP config option. */
  readonly configId?: string;
}

/** A conversation that the agent has open, with its mode and model. ACP calls it a session. */
export class AcpSession {
  readonly model: Setting;
  readonly mode: Setting;

  private constructor(
    readonly id: string,
    { configOptions = [], modes, models }: OpenedSession,
    private readonly peer: RpcPeer,
    private readonly profile: AcpProfile,
  ) {
    const option = (wanted: string): Setting | undefined => {
      const found = configOptions.find(({ id, category }) => (category ?? id) === wanted);
      return (
        found && {
          configId: found.id,
          current: found.currentValue,
          choices: found.options.map(({ value, name }) => ({ name: value, title: name })),
        }
      );
    };
    this.mode = option("mode") ?? {
      current: modes?.currentModeId,
      choices: modes?.availableModes.map(({ id, name }) => ({ name: id, title: name })) ?? [],
    };
    this.model = option("model") ?? {
      current: models?.currentModelId,
      choices: models?.availableModels.map(({ modelId, name }) => ({ name: modelId, title: name })) ?? [],
    };
  }

  static async create(peer: RpcPeer, profile: AcpProfile, cwd: string): Promise<AcpSession> {
    const opened = await request(
      peer,
      "session/new",
      { cwd, mcpServers: [] },
      OpenedSession.extend({ sessionId: z.string() }),
    );
    return new AcpSession(opened.sessionId, opened, peer, profile);
  }

  /**
   * Prefers `session/resume`, because `session/load` replays the whole history. Returns undefined if the agent no
   * longer has the conversation.
   */
  static async resume(
    peer: RpcPeer,
    profile: AcpProfile,
    cwd: string,
    sessionId: string,
    { sessionCapabilities }: Capabilities,
  ): Promise<AcpSession | undefined> {
    const method = sessionCapabilities?.resume ? "session/resume" : "session/load";
    try {
      const opened = await request(peer, method, { sessionId, cwd, mcpServers: [] }, OpenedSession.nullish());
      return new AcpSession(sessionId, opened ?? {}, peer, profile);
    } catch (error) {
      const isMissing =
        error instanceof AgentRpcError &&
        (error.code === RESOURCE_NOT_FOUND || SESSION_NOT_FOUND.test(JSON.stringify([error.message, error.data])));
      if (isMissing) return undefined;
      throw error;
    }
  }

  /**
   * Selects the first mode that the agent accepts, and returns false if there is none. The request is sent even for the
   * current mode, since an agent can change its mode by itself.
   */
  async setMode(modeIds: readonly string[]): Promise<boolean> {
    for (const modeId of modeIds.filter((id) => this.mode.choices.some(({ name }) => name === id))) {
      const setMode = (): Promise<unknown> =>
        request(this.peer, "session/set_mode", { sessionId: this.id, modeId }, z.unknown());
      const isSet = await this.choose(this.mode, modeId, setMode).then(
        () => true,
        () => false,
      );
      if (isSet) return true;
    }
    return false;
  }

  async setModel(modelId: string | undefined): Promise<void> {
    if (modelId === undefined || modelId === this.model.current) return;
    const setModel = (): Promise<unknown> =>
      request(this.peer, "session/set_model", { sessionId: this.id, modelId }, z.unknown());
    await this.choose(this.model, modelId, setModel).catch(() => {
      const message = `${this.profile.title} cannot use the model ${modelId}.`;
      throw new TurnFailure({
        type: "error",
        reason: "model_unknown",
        message,
        next: "Choose another model with /model, then send your message again.",
      });
    });
  }

  /** `setDirectly` is used if the agent does not expose the setting as a config option. */
  private async choose(setting: Setting, value: string, setDirectly: () => Promise<unknown>): Promise<void> {
    const { configId } = setting;
    const sessionId = this.id;
    if (configId) await request(this.peer, "session/set_config_option", { sessionId, configId, value }, z.unknown());
    else await setDirectly();
    setting.current = value;
  }
}
