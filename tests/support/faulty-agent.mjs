// Speaks just enough of Claude Code's protocol to fail in ways that the real one cannot be made to.
import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";

const line = (message) => `${JSON.stringify(message)}\n`;
const said = (text) => line({ type: "assistant", message: { content: [{ type: "text", text }] } });
const write = (data) => new Promise((resolve) => process.stdout.write(data, resolve));
const startHelper = (options) => spawn("sleep", ["600"], { stdio: "ignore", ...options });

const SCRIPTS = {
  async hang() {
    await write(said(`${process.pid} ${startHelper({ detached: true, stdio: "inherit" }).pid}`));
    process.on("SIGTERM", () => {});
    await sleep(600_000);
  },
  async crash() {
    console.error("out of memory");
    process.exit(7);
  },
  async helper() {
    const helper = startHelper();
    helper.unref();
    await write(said(`${helper.pid}`));
  },
  async noise() {
    await write("npm warn this is not JSON\n");
    const bytes = Buffer.from(said("cut 🙂 here"));
    const middle = bytes.indexOf("🙂") + 2;
    await write(bytes.subarray(0, middle));
    await sleep(50);
    await write(bytes.subarray(middle));
    await write(said("x".repeat(5_000_000)));
    await write(said("y".repeat(65 * 2 ** 20)));
    await write(said("the end"));
  },
};

if (process.argv.includes("--old")) {
  if (process.argv.includes("--version")) await write("faulty-cli 0.9.1 (a stand-in)\n");
  else console.error(`unknown option\n${"a line of help\n".repeat(200)}`);
  process.exit(process.argv.includes("--version") ? 0 : 2);
}

for await (const input of createInterface({ input: process.stdin })) {
  const { type, message } = JSON.parse(input);
  if (type !== "user") continue;
  await write(line({ type: "system", subtype: "init", session_id: "faulty", model: "none" }));
  await (SCRIPTS[message.content]?.() ?? write(said(`echo ${message.content} from ${process.pid}`)));
  await write(line({ type: "result", is_error: false, session_id: "faulty" }));
}
