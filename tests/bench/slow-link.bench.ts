import fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, it } from "vitest";
import { SLOW_BYTES_PER_SECOND, twoSessionsOnSlowLink } from "../machines/slow-link.ts";
import { eventually } from "../support/world.ts";
import { report, spread, timed } from "./figures.ts";

const FILE_BYTES = 10_000_000;

it.each(["builtin", "openssh"])("a slow link: %s", async (client) => {
  const { ada, ben, line, attach, uploaded, heard } = await twoSessionsOnSlowLink(client);
  const sentBefore = line.state.bytesSent;
  const startedAt = performance.now();
  const content = attach("p1 with a file", FILE_BYTES);
  await ada.sees("Sending");
  const answers: number[] = [];
  for (let number = 2; number < 22; number++) {
    // Over a second apart, as Telegram wants, and at a different point of a chunk each time.
    await sleep(2000 + 37 * number);
    answers.push(await timed(() => ben.ask(`p${number}`, new RegExp(`p${number}w0`))));
  }
  line.cut();
  await eventually(() => expect(ada.matching("p1w0")).toHaveLength(1), 300_000);
  const seconds = (performance.now() - startedAt) / 1000;
  expect(uploaded().map((path) => fs.readFileSync(path).equals(content))).toEqual([true]);
  expect(heard().filter((name) => name === "p1")).toHaveLength(1);

  const slowest = Math.round(Math.max(...answers));
  const figure = `Another session's follow-up during an upload at 64 kB/s (${client})`;
  report(figure, spread(answers), "", `the slowest ${slowest} ms, of at most 3000`, slowest <= 3000);
  const sent = ((line.state.bytesSent - sentBefore) / 1e6).toFixed(2);
  const ideal = Math.round(FILE_BYTES / SLOW_BYTES_PER_SECOND);
  report("Its 10 MB, across a cut", `${Math.round(seconds)} s, ${sent} MB sent`, `${ideal} s`, "arrives once", true);
});
