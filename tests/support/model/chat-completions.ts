import { randomUUID } from "node:crypto";
import { type Body, blocksOf, type Dialect, openStream, type Step, THOUGHT, TOKENS, textIn } from "./dialect.ts";
import { responses } from "./responses.ts";

/** OpenAI's Chat Completions API, for OpenCode. */
export const chatCompletions: Dialect = {
  path: /^\/v1\/chat\/completions$/,
  read: ({ model, tools, messages }) => ({
    model,
    hasTools: tools?.length > 0,
    steps: messages.flatMap(({ role, content, tool_calls }: Body): Step[] => {
      if (role === "tool") return [{ result: textIn(content) }];
      if (role === "assistant") return tool_calls ? [] : [{ answered: true }];
      if (role !== "user") return [];
      return blocksOf(content).map(({ type, text }) => (type === "image_url" ? { image: true } : { said: text }));
    }),
  }),
  tools: () => ({
    RUN: (command) => [{ name: "bash", input: { command, description: "Run a command" } }],
    READ: (filePath) => [{ name: "read", input: { filePath } }],
    WRITE: (filePath) => [{ name: "write", input: { filePath, content: "hello\n" } }],
  }),
  async write(response, { think, calls, words }, { model }) {
    const stream = openStream(response);
    const send = (delta: object, finish_reason: string | null = null, usage?: object) =>
      stream({
        id: "chatcmpl-mock",
        object: "chat.completion.chunk",
        model,
        choices: [{ index: 0, delta, finish_reason }],
        usage,
      });
    for (const reasoning_content of think ? THOUGHT : []) send({ reasoning_content });
    for (const [index, { name, input }] of calls.entries()) {
      send({
        tool_calls: [
          { index, id: `call_${randomUUID()}`, type: "function", function: { name, arguments: JSON.stringify(input) } },
        ],
      });
    }
    for await (const content of words) send({ content });
    send({}, calls.length > 0 ? "tool_calls" : "stop", {
      prompt_tokens: TOKENS.input,
      completion_tokens: TOKENS.output,
    });
    response.write("data: [DONE]\n\n");
  },
  error: responses.error,
};
