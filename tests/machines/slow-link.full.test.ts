import { randomBytes } from "node:crypto";
import fs from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { describeWith } from "../support/requirements.ts";
import { eventually, startHead } from "../support/world.ts";
import { twoSessionsOnSlowLink } from "./slow-link.ts";

const CLIENTS = ["builtin", "openssh"];
const FILE_BYTES = 10_000_000;
/** Without pacing, SSH's window of 2 MB goes first. */
const MAX_BYTES_AHEAD = 1_000_000;
/** Up to two chunks may be sent twice, and logins and framing add some bytes. */
const MAX_WASTED_BYTES = 250_000;

describeWith(["sshd", "throwaway accounts"], "a link of 64 kB/s", () => {
  it.each(CLIENTS)("serves another session during an upload, which resumes after a cut: %s", async (client) => {
    const { ada, ben, line, attach, uploaded, heard } = await twoSessionsOnSlowLink(client);
    const start = { ...line.state };
    const content = attach("p1 with a file", FILE_BYTES);
    await ada.sees(/⏳ Sending data\.bin to box: [\d.]+ KiB of 9\.5 MiB/);
    const sentBefore = line.state.bytesSent;
    await ben.ask("p2", /p2w0.*Done/s);
    expect(line.state.bytesSent - sentBefore).toBeLessThan(MAX_BYTES_AHEAD);
    expect(line.state.connections).toBe(start.connections);

    await eventually(() => expect(fs.statSync(uploaded()[0]).size).toBeGreaterThan(2 * MAX_WASTED_BYTES));
    line.cut();
    line.state.bytesPerSecond = Number.POSITIVE_INFINITY;
    await ada.sees(/p1w0.*Done/s);
    expect(uploaded().map((path) => fs.readFileSync(path).equals(content))).toEqual([true]);
    expect(line.state.bytesSent - start.bytesSent).toBeLessThan(FILE_BYTES + MAX_WASTED_BYTES);
    expect(heard()).toEqual(["p0", "p2", "p1"]);
    await eventually(() => expect(ada.matching("Sending")).toEqual([]));
  });

  it.each(CLIENTS)("serves both sessions during a download, which resumes after a cut: %s", async (client) => {
    const { ada, ben, line, machine } = await twoSessionsOnSlowLink(client);
    const content = randomBytes(FILE_BYTES);
    fs.writeFileSync(join(machine.homeOnDisk, "project/result.bin"), content);
    const start = { ...line.state };
    await ada.ask("/get result.bin", /⏳ Fetching result\.bin: [\d.]+ KiB of 9\.5 MiB/);
    const receivedBefore = line.state.bytesReceived;
    await Promise.all([ben.ask("p1", /p1w0.*Done/s), ada.ask("p2", /p2w0.*Done/s)]);
    expect(line.state.bytesReceived - receivedBefore).toBeLessThan(MAX_BYTES_AHEAD);

    await eventually(() =>
      expect(line.state.bytesReceived - start.bytesReceived).toBeGreaterThan(2 * MAX_WASTED_BYTES),
    );
    line.cut();
    line.state.bytesPerSecond = Number.POSITIVE_INFINITY;
    const files = () => ada.fromBot().flatMap(({ file }) => file ?? []);
    await eventually(() => expect(files().map((file) => file.content.equals(content))).toEqual([true]));
    expect(line.state.bytesReceived - start.bytesReceived).toBeLessThan(FILE_BYTES + MAX_WASTED_BYTES);
  });

  it("aborts an upload at /stop, and never sends its prompt to the agent", async () => {
    const { ada, line, attach, uploaded, heard } = await twoSessionsOnSlowLink("builtin");
    const { connections } = line.state;
    attach("p1 with a file", FILE_BYTES);
    await ada.sees("Sending data.bin");
    await ada.ask("/stop", "Stopped before it ran: “p1 with a file”");
    await ada.ask("p2", /p2w0.*Done/s);
    expect([heard(), uploaded(), line.state.connections]).toEqual([["p0", "p2"], [], connections]);
  });

  it("aborts a download at /stop", async () => {
    const { ada, machine } = await twoSessionsOnSlowLink("builtin");
    fs.writeFileSync(join(machine.homeOnDisk, "project/result.bin"), randomBytes(FILE_BYTES));
    await ada.ask("/get result.bin", "Fetching result.bin");
    ada.write("/stop");
    await ada.sees("Stopped fetching result.bin");
    expect(ada.matching("Nothing is running")).toEqual([]);
  });

  it("resumes an upload after the head restarts", async () => {
    const { ada, line, attach, uploaded, heard, head, user } = await twoSessionsOnSlowLink("builtin");
    const sentBefore = line.state.bytesSent;
    const content = attach("p1 with a file", 2_000_000);
    await eventually(() => expect(fs.statSync(uploaded()[0]).size).toBeGreaterThan(2 * MAX_WASTED_BYTES));
    await head.kill("SIGKILL");
    line.state.bytesPerSecond = Number.POSITIVE_INFINITY;
    await startHead(user);
    await ada.sees(/p1w0.*Done/s);
    expect([heard(), fs.readFileSync(uploaded()[0]).equals(content)]).toEqual([["p0", "p1"], true]);
    expect(line.state.bytesSent - sentBefore).toBeLessThan(content.length + MAX_WASTED_BYTES);
  });
});
