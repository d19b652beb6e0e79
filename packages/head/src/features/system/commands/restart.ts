import { defineCommand } from "../../../app/command.ts";
import { say } from "../../../chat/reply.ts";
import { RESTART, UPDATE } from "../command-refs.ts";
import { restartHead, updateHead } from "../operations.ts";

export const restart = defineCommand(RESTART, {
  group: "Farhand",
  summary: "Restart Farhand",
  details: "Farhand reads the config again, and runs the version that is installed. Agents and jobs keep running.",
  adminOnly: true,
  async run({ call }) {
    await call(restartHead, {});
    return say("Restarting…");
  },
});

export const update = defineCommand(UPDATE, {
  group: "Farhand",
  summary: "Update Farhand from where it was installed, and restart",
  adminOnly: true,
  async run({ call }) {
    return say((await call(updateHead, {})) === "up_to_date" ? "Farhand is up to date." : "Restarting…");
  },
});
