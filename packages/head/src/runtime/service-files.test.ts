import { execFileSync } from "node:child_process";
import { expect, it } from "vitest";
import { launchdAgent, systemdUnit } from "./service-files.ts";

const service = {
  command: ["/opt/my node/node", '/a "b"/100%/$x & <y>', "head"],
  env: { TOKEN: "a<b>&c" },
  envFile: "/home/50%/service.env",
  logFile: "/log",
};

it("escapes special characters in the launchd property list", () => {
  const script = "import json, plistlib, sys; print(json.dumps(plistlib.loads(sys.stdin.buffer.read())))";
  expect(
    JSON.parse(execFileSync("python3", ["-c", script], { input: launchdAgent(service), encoding: "utf8" })),
  ).toMatchObject({
    ProgramArguments: service.command,
    EnvironmentVariables: service.env,
    AbandonProcessGroup: true,
  });
});

it("escapes the characters in a path that systemd would expand", () => {
  expect(systemdUnit(service)).toContain(String.raw`ExecStart="/opt/my node/node" "/a \"b\"/100%%/$$x & <y>" "head"
EnvironmentFile=/home/50%%/service.env`);
});
