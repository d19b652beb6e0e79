import { randomUUID } from "node:crypto";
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
  type ToolCall,
  textIn,
} from "./dialect.ts";

const newId = (prefix: string) => `${prefix}_${randomUUID().slice(0, 8)}`;
const offeredIn = ({ tools = [], input }: Body): string[] =>
  [...tools, ...input.flatMap((item: Body) => item.tools ?? [])]
    .flatMap((tool) => tool.tools ?? [tool])
    .map(({ name }) => name);

/** Newer models get no tool for the shell or for patches, and call them from JavaScript that they send to `exec`. */
function toItem(offered: string[], { name, input }: ToolCall) {
  const ids = { id: newId("item"), call_id: newId("call") };
  if (!offered.includes(name) && offered.includes("exec")) {
    return {
      ...ids,
      type: "custom_tool_call",
      name: "exec",
      input: `text(await tools.${name}(${JSON.stringify(input)}))`,
    };
  }
  return typeof input === "string"
    ? { ...ids, type: "custom_tool_call", name, input }
    : { ...ids, type: "function_call", name, arguments: JSON.stringify(input) };
}

/** OpenAI's Responses API, for Codex. */
export const responses: Dialect = {
  path: /^\/v1\/responses$/,
  read: (body) => ({
    model: body.model,
    hasTools: offeredIn(body).length > 0,
    steps: body.input.flatMap((item: Body): Step[] => {
      if (item.type?.endsWith("_call_output")) return [{ result: textIn(item.output) }];
      if (item.role === "assistant") return [{ answered: true }];
      if (item.role !== "user") return [];
      return blocksOf(item.content).map(({ type, text }) =>
        type === "input_image" ? { image: true } : { said: text },
      );
    }),
  }),
  tools: (body) => ({
    RUN: (cmd) => [{ name: "exec_command", input: { cmd } }],
    WRITE: (path) => [
      { name: "apply_patch", input: `*** Begin Patch\n*** Add File: ${path}\n+hello\n*** End Patch\n` },
    ],
    READ: (path) => [{ name: "exec_command", input: { cmd: `cat ${path}` } }],
    ASK: () => [
      offeredIn(body).includes("request_user_input_async")
        ? {
            name: "request_user_input_async",
            input: { questions: [{ title: QUESTION.question, options: ["Red", "Blue"] }] },
          }
        : { name: "request_user_input", input: { questions: [{ id: "colour", ...QUESTION }] } },
    ],
  }),
  planInWords: `<proposed_plan>\n${PLAN}\n</proposed_plan>`,
  async write(response, { think, calls, words }, body) {
    const stream = openStream(response);
    const send = (type: string, data: object) => stream({ type: `response.${type}`, ...data });
    const id = newId("resp");
    send("created", { response: { id } });
    if (think) {
      const item = { type: "reasoning", id: newId("rs"), summary: [] };
      const place = { item_id: item.id, summary_index: 0 };
      send("output_item.added", { item });
      for (const delta of THOUGHT) send("reasoning_summary_text.delta", { ...place, delta });
      send("reasoning_summary_text.done", { ...place, text: THOUGHT.join("") });
      send("output_item.done", { item: { ...item, summary: [{ type: "summary_text", text: THOUGHT.join("") }] } });
    }
    for (const call of calls) send("output_item.done", { item: toItem(offeredIn(body), call) });
    if (calls.length === 0) {
      const item = { type: "message", id: newId("msg"), role: "assistant", content: [] };
      let text = "";
      send("output_item.added", { item });
      for await (const delta of words) {
        text += delta;
        send("output_text.delta", { item_id: item.id, delta });
      }
      send("output_item.done", { item: { ...item, content: [{ type: "output_text", text }] } });
    }
    const usage = {
      input_tokens: TOKENS.input,
      output_tokens: TOKENS.output,
      total_tokens: TOKENS.input + TOKENS.output,
    };
    send("completed", { response: { id, usage } });
  },
  error: (status, message) => ({
    error:
      status === 400
        ? { code: "context_length_exceeded", message: "Your input exceeds the context window of this model." }
        : { message },
  }),
};
