// A fast stand-in for Claude Code. The prompt `p7 words=40 pace=10` gets the reply `p7w0 p7w1 … p7w39`, a word every
// 10 ms, in blocks of 100 or `block=N`. `asks=1` needs an approval halfway, and `helper=1` leaves a process behind.
// `delta=N` puts N words in a delta, and `line=N` first prints a line of N bytes.
// With a file named in PROMPT_LOG, it notes there each prompt that it hears.
import { spawn } from "node:child_process";
import { EventEmitter, once } from "node:events";
import fs from "node:fs";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";

const answers = new EventEmitter();
const send = (message) => process.stdout.write(`${JSON.stringify(message)}\n`) || once(process.stdout, "drain");

const said = (text) => ({ type: "assistant", message: { content: [{ type: "text", text }] } });

async function reply(prompt) {
  const [name] = prompt.split(" ");
  const option = (key, otherwise) => Number(new RegExp(`${key}=(\\d+)`).exec(prompt)?.[1] ?? otherwise);
  const words = option("words", 1);
  const pace = option("pace", 0);
  const block = option("block", 100);
  const perDelta = option("delta", 1);
  if (process.env.PROMPT_LOG) fs.appendFileSync(process.env.PROMPT_LOG, `${name}\n`);
  await send({ type: "system", subtype: "init", session_id: "numbering", model: "none" });
  if (option("helper", 0)) spawn("sleep", ["600"], { stdio: "ignore" }).unref();
  if (option("line", 0)) await send(said("x".repeat(option("line") - JSON.stringify(said("")).length)));
  for (let first = 0; first < words; first += block) {
    const end = Math.min(first + block, words);
    let text = "";
    for (let next = first; next < end; next += perDelta) {
      let piece = "";
      for (let word = next; word < Math.min(next + perDelta, end); word++) {
        piece += `${name}w${word}${word % 12 === 11 ? "\n" : " "}`;
      }
      text += piece;
      await send({
        type: "stream_event",
        event: { type: "content_block_delta", delta: { type: "text_delta", text: piece } },
      });
      if (pace) await sleep(pace);
    }
    await send(said(text));
    if (first > 0 || !option("asks", 0)) continue;
    const request = { subtype: "can_use_tool", tool_name: "Bash", input: { command: "make" }, tool_use_id: name };
    await Promise.all([once(answers, name), send({ type: "control_request", request_id: name, request })]);
  }
  await send({ type: "result", is_error: false, session_id: "numbering" });
}

createInterface({ input: process.stdin })
  .on("line", (line) => {
    const { type, message, response } = JSON.parse(line);
    if (type === "user") reply(message.content);
    if (type === "control_response") answers.emit(response.request_id);
  })
  .on("close", () => process.exit());
