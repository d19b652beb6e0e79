import type { AgentNotificationParamsByMethod, AgentRequestParamsByMethod, SessionId } from "@agentclientprotocol/sdk";
import type * as z from "zod";
import type { RpcPeer } from "../rpc-peer.ts";

// The SDK is only a development dependency, so import nothing but types from it.

type RequestParams = AgentRequestParamsByMethod & {
  /** ACP has replaced this method with config options, but Gemini still uses it. */
  "session/set_model": { sessionId: SessionId; modelId: string };
};

/** Sends an ACP request. The compiler checks its params against the SDK, and `result` validates the response. */
export function request<Method extends keyof RequestParams, T>(
  peer: RpcPeer,
  method: Method,
  params: RequestParams[Method],
  result: z.ZodType<T>,
): Promise<T> {
  return peer.call(method, params, result);
}

export function notify<Method extends keyof AgentNotificationParamsByMethod>(
  peer: RpcPeer,
  method: Method,
  params: AgentNotificationParamsByMethod[Method],
): void {
  peer.notify(method, params);
}
