import { once } from "node:events";
import fs from "node:fs";
import { connect, createServer, type Socket } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import * as z from "zod";
import { defineOperation, type Operation } from "../app/operation.ts";
import type { WorkerServices } from "../app/services.ts";
import { StoreError } from "../db/health.ts";
import { Store } from "../db/store.ts";
import { UserError } from "../lib/errors.ts";
import { commandRef } from "../lib/invocation.ts";
import { createLog } from "../lib/log.ts";
import { createRedactor, Secret } from "../lib/secrets.ts";
import { CallServer } from "../platforms/terminal/calls.ts";
import { FromHead, readLines, ToHead } from "../platforms/terminal/wire.ts";
import { PendingCalls } from "./pending-calls.ts";

const SECRET = 'pass"word';
const ORIGIN = { actor: { id: "head:owner", name: "ada", isAdmin: true }, chat: "terminal:1", cwd: "/home/ada" };

function operation(run: Operation<"test", { count?: number }>["run"]): Operation {
  return defineOperation({ name: "test", input: z.object({ count: z.number().optional() }), run });
}

/** An operation that runs until the test lets it finish. */
function slowOperation() {
  let finish = (_output: string): void => {};
  const output = new Promise<string>((resolve) => {
    finish = resolve;
  });
  const run = vi.fn(() => output);
  return { operation: operation(run), run, finish };
}

/** Joins the client's calls to a new head over a real socket. */
async function connectToNewHead(calls: PendingCalls, served: Operation, { takesCalls = true } = {}) {
  const redact = createRedactor([new Secret(SECRET)]);
  const show = vi.fn(async () => {});
  const store = await Store.open(":memory:");
  const services = { store, redact, log: createLog(() => {}, redact), outbox: { show } } as unknown as WorkerServices;
  const server = new CallServer([served], () => services);
  const folder = fs.mkdtempSync(join(tmpdir(), "fh-"));
  const listener = createServer().listen(join(folder, "head.sock"));
  const client = connect(join(folder, "head.sock"));
  const [socket] = (await once(listener, "connection")) as [Socket];
  onTestFinished(() => {
    client.destroy();
    listener.close();
    fs.rmSync(folder, { recursive: true });
  });

  const received: string[] = [];
  readLines(socket, ToHead, (line) => {
    received.push(line.type);
    if (line.type === "call") server.accept({ ...ORIGIN, socket }, line);
  });
  readLines(client, FromHead, (line) => {
    if ("id" in line && line.type !== "settled") calls.receive(line);
  });
  const closed = new Promise((resolve) => client.on("close", resolve)).then(() => calls.disconnected());
  calls.connected(client, { takesCalls });
  const close = (): Promise<void> => {
    socket.destroySoon();
    return closed;
  };
  return { store, server, show, received, close };
}

async function callOnce(served: Operation, input: unknown = {}): Promise<unknown> {
  const calls = new PendingCalls();
  await connectToNewHead(calls, served);
  return calls.add("test", input);
}

describe("a call over the head's socket", () => {
  it("runs for the terminal's actor, chat and folder", async () => {
    const served = operation(async ({ actor, chat, cwd }, { count }) => ({ actor, chat, cwd, count }));
    expect(await callOnce(served, { count: 2 })).toEqual({ ...ORIGIN, count: 2 });
  });

  it.each([undefined, null, false, 0])("returns %s as it is", async (output) => {
    expect(await callOnce(operation(async () => output))).toBe(output);
  });

  it("refuses input that does not match the schema", async () => {
    const run = vi.fn(async () => {});
    await expect(callOnce(operation(run), { count: "2" })).rejects.toMatchObject({ code: "bad_arguments" });
    expect(run).not.toHaveBeenCalled();
  });

  it("masks secrets in the output", async () => {
    const served = operation(async () => ({ lines: [`it is ${SECRET}`] }));
    expect(await callOnce(served)).toEqual({ lines: ["it is [secret]"] });
  });

  it("throws the operation's error, with secrets masked", async () => {
    const remedy = commandRef<"host">("fix").button("Fix", { host: "gpu-1" });
    const thrown = new UserError("unreachable", { message: `No ${SECRET}.`, next: "Wait.", remedy, offers: [remedy] });
    const error = await callOnce(operation(() => Promise.reject(thrown))).catch((caught: unknown) => caught);
    expect(error).toBeInstanceOf(UserError);
    expect(error).toMatchObject({ code: "unreachable", message: "No [secret].", next: "Wait.", remedy });
    expect(error).toMatchObject({ offers: [remedy] });
  });

  it("reports an unexpected failure as an internal error", async () => {
    await expect(callOnce(operation(() => Promise.reject(new TypeError("x"))))).rejects.toMatchObject({
      code: "internal",
    });
  });

  it("reports progress to the client", async () => {
    const steps: string[] = [];
    const calls = new PendingCalls((step) => steps.push(step));
    await connectToNewHead(
      calls,
      operation(({ progress }) => progress(`Sending ${SECRET}`)),
    );
    await calls.add("test", {});
    expect(steps).toEqual(["Sending [secret]"]);
  });

  it("notifies another chat through the outbox", async () => {
    const calls = new PendingCalls();
    const { show } = await connectToNewHead(
      calls,
      operation(({ notify }) => notify("telegram:7", "Gone.")),
    );
    await calls.add("test", {});
    expect(show).toHaveBeenCalledExactlyOnceWith("telegram:7", expect.any(String), expect.anything());
  });
});

describe("a head that stops", () => {
  it("lets a running call finish", async () => {
    const slow = slowOperation();
    const calls = new PendingCalls();
    const head = await connectToNewHead(calls, slow.operation);
    const output = calls.add("test", {});
    await vi.waitFor(() => expect(slow.run).toHaveBeenCalled());
    const stopped = head.server.stop(60_000).then(head.close);
    setTimeout(slow.finish, 20, "done");
    expect(await output).toBe("done");
    await stopped;
  });

  it("leaves a call that it has not begun to the next head", async () => {
    const run = vi.fn(async () => "first head");
    const calls = new PendingCalls();
    const head = await connectToNewHead(calls, operation(run));
    await head.server.stop(0);
    const output = calls.add("test", {});
    await vi.waitFor(() => expect(head.received).toEqual(["call"]));
    await head.close();
    await connectToNewHead(
      calls,
      operation(async () => "next head"),
    );
    expect(await output).toBe("next head");
    expect(run).not.toHaveBeenCalled();
  });

  it("has a call that it cut short reported, not repeated", async () => {
    const slow = slowOperation();
    const calls = new PendingCalls();
    const head = await connectToNewHead(calls, slow.operation);
    const error = calls.add("test", {}).catch((caught: unknown) => caught);
    await vi.waitFor(() => expect(slow.run).toHaveBeenCalled());
    await head.server.stop(10).then(head.close);
    expect(await error).toMatchObject({ code: "call_interrupted" });
    const next = await connectToNewHead(
      calls,
      operation(async () => {}),
    );
    await calls.add("test", {});
    expect(next.received).toEqual(["call"]);
  });
});

describe("an older head", () => {
  it("is reported if it takes no calls", async () => {
    const calls = new PendingCalls();
    await connectToNewHead(
      calls,
      operation(async () => {}),
      { takesCalls: false },
    );
    await expect(calls.add("test", {})).rejects.toMatchObject({ code: "head_outdated" });
  });

  it("is reported if it does not know the operation", async () => {
    const calls = new PendingCalls();
    await connectToNewHead(
      calls,
      operation(async () => {}),
    );
    await expect(calls.add("newer", {})).rejects.toMatchObject({ code: "head_outdated" });
  });
});

it("waits for a failing store before it starts a call", async () => {
  const calls = new PendingCalls(() => {});
  const run = vi.fn(async () => "done");
  const { store } = await connectToNewHead(calls, operation(run));
  const transaction = vi.spyOn(store, "transaction").mockRejectedValueOnce(new StoreError("full", "here", undefined));
  expect(await calls.add("test", {})).toBe("done");
  expect([transaction.mock.calls.length, run.mock.calls.length]).toEqual([2, 1]);
});
