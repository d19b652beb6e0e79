import { defineCommand } from "../../app/command.ts";
import { inRows, say } from "../../chat/reply.ts";
import { count } from "../../lib/format.ts";
import { STOP } from "../command-refs.ts";
import { stopWork } from "../operations/stop.ts";

const MAX_OFFERED = 6;

export const stop = defineCommand(STOP, {
  aliases: ["interrupt"],
  group: "The agent",
  summary: "End the turn and empty the queue",
  isPublic: true,
  details: "Between turns, it ends a `/get`, or else what the agent has running in the background.",
  urgent: true,
  async run({ call }, args) {
    const turnId = args.turn === undefined ? undefined : Number(args.turn);
    const { stopped, droppedInputs, unreachableMachine, otherWork } = await call(stopWork, { turnId });
    if (stopped === "turn_already_ended") return say("That turn has already ended.");
    if (otherWork) return { ...say(otherWork.message), actions: inRows(otherWork.offers.slice(0, MAX_OFFERED), 2) };
    const notes: string[] = [];
    if (droppedInputs > 0) notes.push(`Dropped ${count(droppedInputs, "waiting message")}.`);
    if (unreachableMachine) {
      notes.push(`${unreachableMachine} cannot be reached. The turn will be stopped as soon as it is back.`);
    }
    if (stopped === "background_work") notes.push("Stopped the agent's background work.");
    if (notes.length > 0) return say(notes.join(" "));
    // A turn or a download says in its own message that it has stopped.
    return stopped === "nothing" ? say("Nothing is running.") : undefined;
  },
});
