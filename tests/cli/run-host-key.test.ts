import { expect, it } from "vitest";
import { stringify } from "yaml";
import { FARHAND } from "../support/places.ts";
import { REACHED, refusedWith, terminalAndMachine } from "../support/reaching.ts";
import { describeWith } from "../support/requirements.ts";
import { openTerminal } from "../support/tmux.ts";

describeWith(["tmux", "sshd"], "farhand run", () => {
  it("trusts a new host key only when the person at the terminal agrees", async () => {
    const { machine, user, run } = await terminalAndMachine();
    user.write(".ssh/known_hosts", "");
    user.write(".farhand/config.yaml", stringify({ peers: { "gpu-1": machine.peer } }));
    expect(await run()).toMatchObject(refusedWith(/SHA256:/));

    const command = [process.execPath, FARHAND, "run", "gpu-1", "~/project", "MOCK_SAY trusted"];
    const terminal = openTerminal(user, user.project, command);
    await terminal.shows("[1] Trust and continue");
    terminal.type("1");
    await terminal.shows("exit code 0");
    expect(await run()).toMatchObject(REACHED);
  });
});
