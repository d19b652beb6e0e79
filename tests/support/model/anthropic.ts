import { randomUUID } from "node:crypto";
import { sendJson } from "../stage.ts";
import {
  type Body,
  blocksOf,
  type Dialect,
  openStream,
  PLAN,
  QUESTION,
  type Step,
  THOUGHT,
  TOKENS,
  textIn,
} from "./dialect.ts";

/** The Messages API, for Claude Code. */
export const anthropic: Dialect = {
  path: /^\/v1\/messages$/,
  read: ({ model, tools, messages }) => ({
    model,
    hasTools: tools?.length > 0,
    steps: messages.flatMap(({ role, content }: Body): Step[] => {
      const blocks = blocksOf(content);
      if (role === "assistant") return blocks.some(({ type }) => type === "tool_use") ? [] : [{ answered: true }];
      return blocks.flatMap((block): Step[] => {
        if (block.type === "tool_result") return [{ result: textIn(block.content) }];
        if (block.type === "image") return [{ image: true }];
        return role === "user" || block.text?.includes("MOCK_") ? [{ said: block.text ?? "" }] : [];
      });
    }),
  }),
  tools: ({ messages }) => ({
    RUN: (command) => [{ name: "Bash", input: { command, description: "Run a command" } }],
    WRITE: (file_path) => [{ name: "Write", input: { file_path, content: "hello\n" } }],
    READ: (file_path) => [{ name: "Read", input: { file_path } }],
    ASK: () => [{ name: "AskUserQuestion", input: { questions: [{ ...QUESTION, multiSelect: false }] } }],
    // In plan mode the CLI names a file for the plan, and reads the plan from there.
    PLAN: () => [
      {
        name: "Write",
        input: { file_path: JSON.stringify(messages).match(/\/[\w./-]+\/plans\/[\w-]+\.md/)?.[0], content: PLAN },
      },
      { name: "ExitPlanMode", input: {} },
    ],
  }),
  async write(response, { think, calls, words }, { model, stream }) {
    const usage = {
      input_tokens: TOKENS.input,
      output_tokens: TOKENS.output,
      cache_creation_input_tokens: 0,
      cache_read_input_tokens: 0,
    };
    const message = { id: `msg_${randomUUID()}`, type: "message", role: "assistant", model, content: [], usage };
    if (!stream) {
      sendJson(response, 200, {
        ...message,
        content: [{ type: "text", text: "ok" }],
        stop_reason: "end_turn",
      });
      return;
    }
    const send = openStream(response);
    let index = -1;
    const begin = (content_block: object) => send({ type: "content_block_start", index: ++index, content_block });
    const add = (delta: object) => send({ type: "content_block_delta", index, delta });
    const end = () => send({ type: "content_block_stop", index });

    send({ type: "message_start", message });
    if (think) {
      begin({ type: "thinking", thinking: "", signature: "" });
      for (const thinking of THOUGHT) add({ type: "thinking_delta", thinking });
      add({ type: "signature_delta", signature: "bW9jaw==" });
      end();
    }
    for (const { name, input } of calls) {
      begin({ type: "tool_use", id: `toolu_${randomUUID().slice(0, 8)}`, name, input: {} });
      add({ type: "input_json_delta", partial_json: JSON.stringify(input) });
      end();
    }
    if (calls.length === 0) {
      begin({ type: "text", text: "" });
      for await (const text of words) add({ type: "text_delta", text });
      end();
    }
    const delta = { stop_reason: calls.length > 0 ? "tool_use" : "end_turn" };
    send({ type: "message_delta", delta, usage: { output_tokens: TOKENS.output } });
    send({ type: "message_stop" });
  },
  error(status, message) {
    const type =
      { 400: "invalid_request_error", 401: "authentication_error", 429: "rate_limit_error" }[status] ?? "api_error";
    return {
      type: "error",
      error: { type, message: status === 400 ? "prompt is too long: 9 tokens > 8 maximum" : message },
    };
  },
};
