import { sendJson } from "../stage.ts";
import { type Body, type Dialect, openStream, PLAN, type Step, THOUGHT, TOKENS } from "./dialect.ts";

const frame = (part: object, finishReason?: string) => ({
  candidates: [{ index: 0, content: { role: "model", parts: [part] }, finishReason }],
  usageMetadata: finishReason && { promptTokenCount: TOKENS.input, candidatesTokenCount: TOKENS.output },
});
/** For the CLI's own questions: which model to use, and who speaks next. */
const SIDE_ANSWER = JSON.stringify({
  complexity_reasoning: "",
  complexity_score: 1,
  reasoning: "",
  model_choice: "flash",
  next_speaker: "user",
});

/** The Gemini API, for Gemini CLI. */
export const gemini: Dialect = {
  path: /^\/v1beta\/models\/[^/]+:\w+$/,
  read: ({ contents = [], tools }, path) => ({
    model: path.split(/[/:]/)[3],
    hasTools: tools?.length > 0,
    steps: contents.flatMap(({ role, parts = [] }: Body): Step[] => {
      if (role !== "user") return parts.some((part: Body) => part.functionCall) ? [] : [{ answered: true }];
      return parts.map(({ functionResponse, inlineData, text = "" }: Body) => {
        if (functionResponse) return { result: functionResponse.response.output ?? functionResponse.response.error };
        return inlineData ? { image: true } : { said: text };
      });
    }),
  }),
  tools: (body) => ({
    RUN: (command) => [{ name: "run_shell_command", input: { command, description: "Run a command" } }],
    WRITE: (file_path) => [{ name: "write_file", input: { file_path, content: "hello\n" } }],
    READ: (file_path) => [{ name: "read_file", input: { file_path } }],
    PLAN: () => [
      {
        name: "write_file",
        input: {
          file_path: `${JSON.stringify(body).match(/\/[\w./-]+\/\.gemini\/tmp\/[\w/-]+\/plans/)?.[0]}/plan.md`,
          content: PLAN,
        },
      },
      { name: "exit_plan_mode", input: { plan_filename: "plan.md" } },
    ],
  }),
  async write(response, { think, calls, words }, _body, path) {
    if (path.endsWith(":countTokens")) {
      sendJson(response, 200, { totalTokens: TOKENS.input });
      return;
    }
    if (path.endsWith(":generateContent")) {
      sendJson(response, 200, frame({ text: SIDE_ANSWER }, "STOP"));
      return;
    }
    const send = openStream(response);
    if (think) send(frame({ text: THOUGHT.join(""), thought: true }));
    for (const { name, input } of calls) send(frame({ functionCall: { name, args: input } }));
    for await (const text of words) send(frame({ text }));
    send(frame({ text: "" }, "STOP"));
  },
  error: (code, message) => ({
    error: {
      code,
      message: code === 400 ? "The input token count (9) exceeds the maximum number of tokens allowed (8)." : message,
      status: { 400: "INVALID_ARGUMENT", 401: "UNAUTHENTICATED", 429: "RESOURCE_EXHAUSTED" }[code] ?? "INTERNAL",
    },
  }),
};
