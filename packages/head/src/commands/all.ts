import { adopt, adoptConversation } from "./adopt.ts";
import { answer, answerInWords, answerTicked, tick, typedAnswer } from "./answer.ts";
import { neverMind } from "./awaiting.ts";
import { diff, undo } from "./changes.ts";
import type { Command } from "./command.ts";
import { compact } from "./compact.ts";
import { cost } from "./cost.ts";
import { decide } from "./decide.ts";
import { forwardFiles, get } from "./files.ts";
import { checkGpus, gpus, watchGpus } from "./gpus.ts";
import { handoff } from "./handoff.ts";
import { health, monitor } from "./health.ts";
import { help } from "./help.ts";
import { jobs, kill, killAsking, logs, lookInto, run } from "./jobs.ts";
import { list } from "./list.ts";
import { addMachine, removeMachine } from "./manage-machines.ts";
import { clear, removeInFolder, removeSession, rename } from "./manage-sessions.ts";
import { mode } from "./mode.ts";
import { model } from "./model.ts";
import { pair, unpair } from "./pair.ts";
import { sendAgain } from "./prompt.ts";
import { pullRequest } from "./pull-request.ts";
import { recover } from "./recover.ts";
import { restart, update } from "./restart.ts";
import { exit, resume } from "./resume.ts";
import { runSchedule, schedule } from "./schedule.ts";
import { shell } from "./shell.ts";
import { continueHere, fresh, start } from "./start.ts";
import { status } from "./status.ts";
import { sendNow, steer } from "./steer.ts";
import { stop } from "./stop.ts";
import { toolDisplay } from "./tool-display.ts";
import { trustHost } from "./trust-host.ts";
import { workflow } from "./workflow.ts";
import { worktree } from "./worktree.ts";

/** In the order of help and menus. */
export const COMMANDS: readonly Command[] = [
  start,
  resume,
  fresh,
  clear,
  exit,
  adopt,
  handoff,
  rename,
  list,
  removeSession,
  removeInFolder,
  stop,
  steer,
  mode,
  model,
  compact,
  toolDisplay,
  status,
  cost,
  get,
  shell,
  diff,
  undo,
  worktree,
  workflow,
  pullRequest,
  gpus,
  run,
  jobs,
  logs,
  kill,
  schedule,
  health,
  monitor,
  addMachine,
  removeMachine,
  recover,
  pair,
  unpair,
  restart,
  update,
  help,
  answer,
  answerInWords,
  typedAnswer,
  tick,
  answerTicked,
  sendAgain,
  sendNow,
  continueHere,
  adoptConversation,
  forwardFiles,
  trustHost,
  watchGpus,
  checkGpus,
  killAsking,
  lookInto,
  runSchedule,
  decide,
  neverMind,
];
