import type { Feature } from "../app/feature.ts";
import type { Operation } from "../app/operation.ts";
import { AbandonedStarts } from "./abandoned-starts.ts";
import { adopt, adoptChosen } from "./commands/adopt.ts";
import { answer, answerInWords, answerTicked, tick, typedAnswer } from "./commands/answer.ts";
import { neverMind } from "./commands/awaiting.ts";
import { handoff } from "./commands/handoff.ts";
import { list } from "./commands/list.ts";
import { clear, removeInFolder, removeSession, rename } from "./commands/manage.ts";
import { mode } from "./commands/mode.ts";
import { model } from "./commands/model.ts";
import { compact, sendAgain, sendNow, steer } from "./commands/prompt.ts";
import { exit, resume } from "./commands/resume.ts";
import { continueHere, newSession, start } from "./commands/start.ts";
import { status } from "./commands/status.ts";
import { stop } from "./commands/stop.ts";
import { toolDisplay } from "./commands/tool-display.ts";
import * as lifecycle from "./operations/lifecycle.ts";
import * as machines from "./operations/machines.ts";
import * as prompts from "./operations/prompts.ts";
import * as queries from "./operations/queries.ts";
import * as requests from "./operations/requests.ts";
import * as settings from "./operations/settings.ts";
import * as stopping from "./operations/stop.ts";
import { PromptSender } from "./sync/prompt-sender.ts";
import { TurnPresenter } from "./turns/presenter.ts";

/** Sessions are part of the core, and register their parts in the same way as a feature. */
export const sessionsFeature: Feature = {
  operations: [lifecycle, machines, prompts, queries, requests, settings, stopping].flatMap((module): Operation[] =>
    Object.values(module),
  ),
  commands: [
    start,
    resume,
    newSession,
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
    answer,
    answerInWords,
    typedAnswer,
    tick,
    answerTicked,
    sendAgain,
    sendNow,
    continueHere,
    adoptChosen,
    neverMind,
  ],
  presenters: (services) => [new TurnPresenter(services)],
  workers: (services) => [
    new PromptSender(services),
    new AbandonedStarts(services.store, services.fleet, services.log),
  ],
};
