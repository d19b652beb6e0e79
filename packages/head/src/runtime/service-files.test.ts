import { execFileSync } from "node:child_process";
import { expect, it } from "vitest";
import { launchdAgent, systemdUnit } from "./service-files.ts";

const service = {
  command: ["/opt/my node/node", '/a "b"/100%/$x & <y>', "head"],
  env: { TOKEN: "a<b>&c" },
  envFile: "/home/50%/service.env",
  logFile: "/log",
};

it("writes a property list that reads back as it was meant", () => {
  const script = "import json, plistlib, sys; print(json.dumps(plistlib.loads(sys.stdin.buffer.read())))";
  expect(
    JSON.parse(execFileSync("python3", ["-c", script], { input: launchdAgent(service), encoding: "utf8" })),
  ).toMatchObject({
    ProgramArguments: service.command,
    EnvironmentVariables: service.env,
    AbandonProcessGroup: true,
  });
});

it("keeps systemd from expanding what is in a path", () => {
  expect(systemdUnit(service)).toContain(String.raw`ExecStart="/opt/my node/node" "/a \"b\"/100%%/$$x & <y>" "head"
EnvironmentFile=/home/50%%/service.env`);
});
