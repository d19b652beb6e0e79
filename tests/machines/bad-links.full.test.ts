import { expect, it } from "vitest";
import { describeWith } from "../support/requirements.ts";
import { numberedWords } from "../support/scripted-model.ts";
import { startMachine } from "../support/sshd.ts";
import { prepareBot } from "../support/telegram-chat.ts";
import { eventually, scriptedModel, startHead } from "../support/world.ts";

describeWith(["sshd"], "a link that goes silent without closing", () => {
  it.each(["builtin", "openssh"])(
    "is noticed and replaced, and what was sent into it runs once: %s",
    async (ssh_client) => {
      const model = await scriptedModel();
      const machine = await startMachine({ env: model.env });
      const { ada, user } = await prepareBot({ peers: { "gpu-1": { ...machine.peer, ssh_client } } });
      user.write(".ssh/known_hosts", machine.knownHostsLine);
      await startHead(user);
      await ada.ask("/start gpu-1 ~/project", "Started");
      await ada.ask("MOCK_WORDS 40 frozen", "word19");
      const before = machine.line.state.connections;
      machine.line.freeze();
      model.openGate("frozen");
      await ada.ask("MOCK_SAY into the silence", /^into the silence\n\n✓/);
      expect(ada.matching("word0").map(({ text }) => text.split("\n")[0])).toEqual([numberedWords(40)]);
      expect([
        model.timesBegun("frozen"),
        model.timesBegun("silence"),
        machine.line.state.connections - before,
      ]).toEqual([1, 1, ssh_client === "builtin" ? 1 : 2]);
    },
  );
});

describeWith(["sshd"], "a slow uplink", () => {
  it("is not treated as dead during the first install", async () => {
    const machine = await startMachine({ env: (await scriptedModel()).env });
    const { ada, user } = await prepareBot({ peers: { "gpu-1": machine.peer } });
    user.write(".ssh/known_hosts", machine.knownHostsLine);
    await startHead(user);
    machine.line.state.bytesPerSecond = 50_000;
    ada.write("/start gpu-1 ~/project");
    // At this speed the install takes well over the 25 s after which a silent link is closed.
    for (const bytes of [900_000, 1_800_000]) {
      await eventually(() => expect(machine.line.state.bytesSent).toBeGreaterThan(bytes));
    }
    machine.line.state.bytesPerSecond = Number.POSITIVE_INFINITY;
    await ada.sees("Started");
  });
});
