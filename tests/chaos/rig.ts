import fs from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { expect } from "vitest";
import { daemonsIn } from "../support/account.ts";
import { connectDaemon } from "../support/daemon.ts";
import { startNumberingMachine } from "../support/numbering-machine.ts";
import { FARHAND, ROOT } from "../support/places.ts";
import { moveToSmallDisk } from "../support/small-disk.ts";
import { chatOf, prepareBot } from "../support/telegram-chat.ts";
import type { Message, TelegramEmulator } from "../support/telegram-emulator.ts";
import { eventually, launch } from "../support/world.ts";

const PEOPLE = [101, 102, 103].map((id) => ({ id, first_name: `Person ${id}` }));
const STATE = "/mnt/ada/.farhand";

/** Keeps the messages whose sender may never have learnt, or noted, that they arrived. */
export function watchSends(telegram: TelegramEmulator) {
  const unconfirmed = new Set<number>();
  const lastCalls = new Map<number, number | undefined>();
  telegram.watchers.add(({ method, body, fault, result }) => {
    const sent = method === "sendMessage" ? (result as Message).message_id : undefined;
    // A warning about the store goes past the outbox, whose own last send may still be unrecorded.
    if (body.text?.includes("Farhand cannot save anything")) return;
    if (sent && fault) unconfirmed.add(sent);
    if (/^(send|edit|delete)Message/.test(method)) lastCalls.set(body.chat_id, sent);
  });
  const doubtLastSends = async () => {
    await telegram.drained();
    for (const sent of lastCalls.values()) if (sent) unconfirmed.add(sent);
  };
  return { unconfirmed, doubtLastSends };
}

/** A head and a machine, each with its state on a small disk, and three people, each in a session there. */
export async function startRig(command = FARHAND) {
  const machine = await startNumberingMachine({
    env: { PROMPT_LOG: "/mnt/ada/prompts" },
    prepare: `install -o ada /dev/null /mnt/ada/prompts && install -d -o ada ${STATE} ${STATE}/hosts && mount -t tmpfs -o size=64m,uid=61001,mode=700 none ${STATE}/hosts`,
  });
  const { telegram, user } = await prepareBot({
    telegram: { admin_users: PEOPLE.map(({ id }) => id) },
    peers: { box: machine.peer },
    config: { agents: { linger: "2s" }, file_pool: { pool_dir: "~/pool" } },
  });
  moveToSmallDisk(user.farhandHome);
  const clockFile = user.write("clock", "0");
  let clockOffsetMs = 0;
  user.write(".ssh/known_hosts", machine.knownHostsLine);
  const launchHead = () => {
    const args = ["--require", join(ROOT, "tests/support/settable-clock.cjs"), command, "head"];
    const running = launch(process.execPath, args, { env: { ...user.env, CLOCK_OFFSET_FILE: clockFile } });
    // A head refuses to start on a full disk, and its service manager starts it again.
    running.ended.then(({ code, stderr }) => {
      if (code === 1 && /is full|disk has room/.test(stderr) && head === running) head = launchHead();
    });
    return running;
  };
  let head = launchHead();
  const chats = PEOPLE.map((person) => chatOf(telegram, person));
  for (const chat of chats) await chat.ask("/start box ~/project", "Started");

  const { unconfirmed, doubtLastSends } = watchSends(telegram);

  const home = machine.reach(STATE);
  fs.mkdirSync(join(home, "hosts", "filler"));
  return {
    machine,
    telegram,
    chats,
    unconfirmed,
    filler: join(home, "hosts", "filler", "file"),
    headFiller: join(user.farhandHome, "filler"),
    moveClock(ms: number) {
      clockOffsetMs += ms;
      fs.renameSync(user.write("clock.new", String(clockOffsetMs)), clockFile);
    },
    journal: () => join(home, "hosts", hostname(), "journal"),
    heard: () => fs.readFileSync(join(machine.homeOnDisk, "prompts"), "utf8").split("\n"),
    head: () => head,
    async killHead() {
      await head.kill("SIGKILL");
      await doubtLastSends();
      head = launchHead();
    },
    /** No session is busy, and nothing is left but one daemon, and what runs the SSH server and the head's login. */
    comesToRest: () =>
      eventually(async () => {
        // A login that froze before its script arrived keeps a shell waiting, which no head can end.
        machine.line.dropFrozen();
        const left = machine.processes().filter(({ command }) => !/^sshd|^sh -c mount/.test(command));
        // A link that found the daemon's socket dead goes on over a bridge, for as long as it lasts.
        const bridge = left.find(({ command }) => command.endsWith(" bridge"));
        expect(left.filter((each) => each !== bridge)).toEqual([machine.daemons()[0]]);
        const { socket } = daemonsIn(home).at(-1) ?? { socket: "" };
        const { sessions } = await connectDaemon(machine.reach(socket), user).call("session.list");
        expect(sessions.filter(({ status }) => status !== "busy")).toHaveLength(PEOPLE.length);
      }, 120_000),
  };
}
export type Rig = Awaited<ReturnType<typeof startRig>>;
