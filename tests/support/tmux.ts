import { execFileSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished } from "vitest";
import type { Account } from "./account.ts";
import { eventually } from "./world.ts";

/** A real terminal, on a tmux server of its own, whose screen can be read. */
export function openTerminal({ env, home }: Account, cwd: string, command: string[]) {
  const socket = join(home, `tmux-${randomUUID().slice(0, 8)}.sock`);
  const tmux = (...args: string[]) =>
    execFileSync("tmux", ["-u", "-f", "/dev/null", "-S", socket, ...args], {
      env: { ...env, LANG: "C.UTF-8" },
      encoding: "utf8",
    });
  const script = 'trap : INT; "$@"; code=$?; trap "" INT; echo "exit code $code"; exec sleep 600';
  tmux("new-session", "-d", "-x", "80", "-y", "30", "-c", cwd, "sh", "-c", script, "sh", ...command);
  onTestFinished(() => {
    tmux("kill-server");
  });
  const screen = () => tmux("capture-pane", "-p", "-J", "-S", "-");
  const shows = (text: string) =>
    eventually(() => {
      const shown = screen();
      expect(shown).toContain(text);
      return shown;
    });
  /** For a full-screen program, which drops a key that comes while it is busy, or takes it for part of a paste. */
  const pressUntil = (key: string, text: string) =>
    eventually(async () => {
      if (!screen().includes(text)) tmux("send-keys", key);
      await sleep(300);
      expect(screen()).toContain(text);
    });
  return {
    shows,
    async enter(line: string, answer: string) {
      tmux("send-keys", "-l", line);
      await shows(line);
      await pressUntil("Enter", answer);
    },
    quit: () => pressUntil("C-c", "exit code"),
    type(line: string) {
      tmux("send-keys", "-l", line);
      tmux("send-keys", "Enter");
    },
    paste(text: string) {
      tmux("set-buffer", text);
      tmux("paste-buffer", "-p");
    },
    press: (key: string) => tmux("send-keys", "--", key),
  };
}
