import { once } from "node:events";
import type { startMachine } from "../support/sshd.ts";
import { prepareBot } from "../support/telegram-chat.ts";
import type { TelegramEmulator } from "../support/telegram-emulator.ts";
import { type Running, startHead } from "../support/world.ts";

type Machine = Pick<Awaited<ReturnType<typeof startMachine>>, "peer" | "knownHostsLine">;

/** People numbered from 1 may use it, each in a private chat. `HEAD_OPTIONS` are given to Node, as for a profile. */
export async function startBot(peers: object, knownHosts = "", config = {}) {
  const allowed_users = Array.from({ length: 500 }, (_, index) => index + 1);
  const env = { NODE_OPTIONS: process.env.HEAD_OPTIONS ?? "" };
  const { telegram, user } = await prepareBot({ telegram: { allowed_users }, peers, config, env });
  user.write(".ssh/known_hosts", knownHosts);
  const head = await startHead(user);
  const write = (person: number, text: string) => telegram.write({ id: person, first_name: "Person" }, person, text);
  return {
    telegram,
    user,
    head,
    write,
    shows: (person: number, wanted: RegExp) => shows(telegram, person, wanted),
    async ask(person: number, text: string, wanted: RegExp) {
      await Promise.all([shows(telegram, person, wanted), write(person, text)]);
    },
  };
}

export const startBotOn = ({ peer, knownHostsLine }: Machine) => startBot({ box: peer }, knownHostsLine);

/** Resolves at the moment that the platform is given such a text, or a file. */
function shows({ watchers }: TelegramEmulator, chat: number, wanted: RegExp) {
  return new Promise<string>((resolve, reject) => {
    watchers.add(function watch({ body: { chat_id, text, document } }) {
      const shown = text ?? document?.name ?? "";
      if (Number(chat_id) !== chat || !(wanted.test(shown) || shown.startsWith("⚠️"))) return;
      watchers.delete(watch);
      if (wanted.test(shown)) resolve(shown);
      else reject(new Error(shown));
    });
  });
}

export async function prints({ child, output }: Running, wanted: RegExp) {
  output.stdout = "";
  while (!wanted.test(output.stdout)) await once(child.stdout ?? child, "data");
}
