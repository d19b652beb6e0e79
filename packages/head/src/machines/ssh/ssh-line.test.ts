import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { expect, it } from "vitest";
import { defaultPeer } from "../../config/peers.ts";
import { sshLine } from "./ssh-line.ts";

it("passes any command to ssh unchanged", () => {
  const commands = fc.string({ unit: fc.constantFrom(..."ab '\"\\$`!\n;*🙂") });
  fc.assert(
    fc.property(commands, (command) => {
      const script = `ssh() { printf '%s|' "$@"; }; ${sshLine("gpu", { gpu: defaultPeer("gpu") }, command)}`;
      expect(execFileSync("sh", ["-c", script], { encoding: "utf8" })).toBe(`-t|gpu|${command}|`);
    }),
  );
});

it("spells out jump hosts that only Farhand's config knows", () => {
  const peers = {
    outer: { ...defaultPeer("::1"), port: 2222 },
    gate: { ...defaultPeer("gate.lab"), user: "ada", proxy_jump: "outer" },
    gpu: { ...defaultPeer("10.0.0.7"), proxy_jump: "gate,inner" },
  };
  expect(sshLine("gpu", peers, "ls")).toBe(`ssh -t -J '[::1]:2222,ada@gate.lab,inner' 10.0.0.7 "ls"`);
});
