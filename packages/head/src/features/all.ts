import type { Command } from "../app/command.ts";
import { adopt, adoptConversation } from "../sessions/commands/adopt.ts";
import { answer, answerInWords, answerTicked, tick, typedAnswer } from "../sessions/commands/answer.ts";
import { neverMind } from "../sessions/commands/awaiting.ts";
import { compact } from "../sessions/commands/compact.ts";
import { handoff } from "../sessions/commands/handoff.ts";
import { list } from "../sessions/commands/list.ts";
import { clear, removeInFolder, removeSession, rename } from "../sessions/commands/manage.ts";
import { mode } from "../sessions/commands/mode.ts";
import { model } from "../sessions/commands/model.ts";
import { sendAgain } from "../sessions/commands/prompt.ts";
import { exit, resume } from "../sessions/commands/resume.ts";
import { continueHere, fresh, start } from "../sessions/commands/start.ts";
import { status } from "../sessions/commands/status.ts";
import { sendNow, steer } from "../sessions/commands/steer.ts";
import { stop } from "../sessions/commands/stop.ts";
import { toolDisplay } from "../sessions/commands/tool-display.ts";
import { pair, unpair } from "./access/commands.ts";
import { forwardFiles, get } from "./files/commands.ts";
import { shell } from "./files/shell.ts";
import { diff, undo } from "./git/changes.ts";
import { worktree } from "./git/worktree.ts";
import { jobs, kill, killAsking, logs, lookInto, run } from "./jobs/commands.ts";
import { checkGpus, gpus, watchGpus } from "./jobs/gpus.ts";
import { health, monitor } from "./machines/health.ts";
import { addMachine, removeMachine } from "./machines/manage.ts";
import { recover } from "./machines/recover.ts";
import { trustHost } from "./machines/trust-host.ts";
import { pullRequest } from "./pull-requests/commands.ts";
import { runSchedule, schedule } from "./schedules/commands.ts";
import { help } from "./system/help.ts";
import { restart, update } from "./system/restart.ts";
import { cost } from "./usage/commands.ts";
import { workflow } from "./workflows/commands.ts";
import { decide } from "./workflows/decide.ts";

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
