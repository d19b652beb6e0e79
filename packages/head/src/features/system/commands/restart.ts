import { defineCommand } from "../../../app/command.ts";
import { say } from "../../../chat/reply.ts";
import { RESTART, UPDATE } from "../command-refs.ts";
import { restartHead, updateHead } from "../operations.ts";

export const restart = defineCommand(RESTART, {
  group: "Farhand",
  summary: "Restart the head",
  details: "It reads the config anew, and runs the version that is installed. Work on the machines goes on.",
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
