import { log, multiselect, spinner, text } from "@clack/prompts";
import { editPeers } from "../../config/edit.ts";
import { readAddress } from "../../config/peers.ts";
import { createRedactor } from "../../lib/secrets.ts";
import { UserSshConfig } from "../../machines/ssh/user-config.ts";
import { loadConfig } from "../../runtime/config.ts";
import { checkMachine, describeCheck } from "../checks.ts";
import { TERMINAL_USER, withFleet } from "../offline.ts";
import { answerOrCancel, askToTrust, askYesOrNo } from "../prompts.ts";

/** This cannot clash with a host's name, because it has a space. */
const ANOTHER = "another host";

/** Adds the machines that the person picks, and returns their names. */
export async function addMachines(file: string, present: readonly string[]): Promise<string[]> {
  const options = [
    { value: "local", label: "local", hint: "this computer" },
    ...UserSshConfig.read()
      .aliases()
      .filter((alias) => alias !== "local")
      .map((value) => ({ value, label: value })),
    { value: ANOTHER, label: "Another host…" },
  ].filter(({ value }) => !present.includes(value));
  const message =
    "Where should agents run? Space selects, Enter continues.\nFarhand installs a daemon in your home folder on each machine.";
  const picked = await answerOrCancel(multiselect({ message, options, maxItems: 12, required: present.length === 0 }));
  const names = picked.filter((name) => name !== ANOTHER);
  for (const name of names) editPeers(file, name, {}, []);
  let wantsAnother = picked.includes(ANOTHER);
  while (wantsAnother) {
    names.push(await addMachineByAddress(file, [...present, ...names]));
    wantsAnother = await askYesOrNo("Add another?", false);
  }
  return names;
}

/** Returns the new machine's name. */
async function addMachineByAddress(file: string, takenNames: readonly string[]): Promise<string> {
  const validateAddress = (typed = ""): string | undefined =>
    readAddress(typed.trim()) ? undefined : "Write it as user@host or user@host:port.";
  const address = await answerOrCancel(
    text({ message: "The machine's address", placeholder: "user@host", validate: validateAddress }),
  );
  const fields = readAddress(address.trim());
  const validateName = (typed = ""): string | undefined =>
    /^\w[\w.-]*$/.test(typed) && !takenNames.includes(typed) ? undefined : "Use one word that no other machine has.";
  const initialValue = /^[a-z][\w-]*/i.exec(fields?.host ?? "")?.[0] ?? "server";
  const name = await answerOrCancel(
    text({ message: "The machine's name in chat", initialValue, validate: validateName }),
  );
  editPeers(file, name, fields ?? {}, []);
  return name;
}

/** Returns the names of the machines that are ready for a turn. Without `names`, it tests all except jump hosts. */
export function testMachines(file: string, names?: readonly string[]): Promise<string[]> {
  const loaded = loadConfig(file);
  return withFleet(loaded, async (fleet) => {
    const ready: string[] = [];
    for (const machine of names?.map((name) => fleet.get(name, TERMINAL_USER)) ?? fleet.list(TERMINAL_USER)) {
      let progress = spinner();
      progress.start(`Connecting to ${machine.name}`);
      const checks = await checkMachine(machine, fleet, {
        onProgress: (step) => progress.message(step.replace(/…$/, "")),
        async confirmHostKey(question) {
          progress.clear();
          const isTrusted = await askToTrust(question);
          progress = spinner();
          progress.start(`Connecting to ${machine.name}`);
          return isTrusted;
        },
      });
      progress.clear();
      const isReady = checks.every(({ result }) => result !== "failure");
      const lines = [`${machine.name} is ${isReady ? "ready" : "not ready"}`, ...checks.map(describeCheck)];
      if (isReady) ready.push(machine.name);
      else lines.push(`It stays in the config. \`farhand doctor ${machine.name}\` tests it again.`);
      const report = createRedactor(loaded.secrets)(lines.join("\n"));
      if (isReady) log.success(report);
      else log.error(report);
    }
    return ready;
  });
}
