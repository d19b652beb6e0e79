import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { type Duplex, PassThrough, Transform } from "node:stream";
import { buffer } from "node:stream/consumers";
import { setImmediate as tick } from "node:timers/promises";
import fc from "fast-check";
import { expect, it } from "vitest";
import { Multiplexer } from "./multiplexer.ts";

function pair(onOpen: (label: string, stream: Duplex) => void, readBytes = 65_536) {
  const pipe = () =>
    new Transform({
      transform(chunk: Buffer, _encoding, done) {
        for (let at = 0; at < chunk.length; at += readBytes) this.push(chunk.subarray(at, at + readBytes));
        setImmediate(done);
      },
    });
  const there = pipe();
  const back = pipe();
  return { near: new Multiplexer(back, there), far: new Multiplexer(there, back, onOpen), there };
}
const echo = (_label: string, stream: Duplex) => {
  stream.pipe(stream);
};

it("carries each stream whole, however the pipe cuts its frames", async () => {
  const sizes = fc.array(fc.oneof(fc.nat(20), fc.nat(100_000)), { maxLength: 4 });
  await fc.assert(
    fc.asyncProperty(sizes, fc.constantFrom(61, 4096, 65_536), async (sizes, readBytes) => {
      const { near } = pair(echo, readBytes);
      const sent = sizes.map((size) => randomBytes(size));
      const echoed = await Promise.all(sent.map((bytes) => buffer(near.open("").end(bytes))));
      expect(echoed.every((bytes, index) => bytes.equals(sent[index]))).toBe(true);
    }),
  );
});

it("applies backpressure only to the stream that is not being read", async () => {
  const stalled: Duplex[] = [];
  const { near } = pair((label, stream) => (label === "stalled" ? stalled.push(stream) : echo(label, stream)));
  const content = randomBytes(5_000_000);
  near.open("stalled").end(content);
  expect((await buffer(near.open("echo").end(content))).equals(content)).toBe(true);
  expect(stalled[0].readableLength).toBe(2 ** 20);
  expect((await buffer(stalled[0].end())).equals(content)).toBe(true);
});

it("forwards the message of a refusal, and ends every stream when the pipe carries garbage", async () => {
  const { near, far, there } = pair((label, stream) => label === "no" && stream.destroy(new Error("not listed")));
  expect((await once(near.open("no"), "error"))[0].message).toBe("not listed");
  there.write("Welcome to the lab\n");
  await far.closed;

  const input = new PassThrough();
  const open = new Multiplexer(input, new PassThrough()).open("");
  input.end();
  await tick();
  expect(open.errored?.message).toBe("the connection was closed");
});
