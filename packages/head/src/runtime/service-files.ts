/** How the head is to be run. */
export interface Service {
  readonly command: readonly string[];
  readonly env: Readonly<Record<string, string>>;
  /** For systemd. The variables go in a private file, because any account can read a unit through the bus. */
  readonly envFile: string;
  /** For launchd, which keeps no log. */
  readonly logFile: string;
}

export const LAUNCHD_LABEL = "farhand.head";

export function systemdUnit({ command, envFile }: Service): string {
  const quote = (text: string): string => JSON.stringify(text).replace(/[%$]/g, "$&$&");
  return `[Unit]
Description=Farhand's head

[Service]
ExecStart=${command.map(quote).join(" ")}
EnvironmentFile=${envFile.replaceAll("%", "%%")}
Restart=on-failure
RestartSec=5
# The daemon of this machine, and its agents, go on when the head stops.
KillMode=process

[Install]
WantedBy=default.target
`;
}

export function systemdEnvironment({ env }: Service): string {
  return Object.entries(env)
    .map(([name, value]) => `${name}="${value.replace(/["\\$`]/g, "\\$&")}"\n`)
    .join("");
}

export function launchdAgent({ command, env, logFile }: Service): string {
  const toElement = (value: string): string =>
    `<string>${value.replace(/[<>&]/g, (sign) => `&#${sign.charCodeAt(0)};`)}</string>`;
  const variables = Object.entries(env).map(([name, value]) => `<key>${name}</key>${toElement(value)}`);
  return `<?xml version="1.0" encoding="UTF-8"?>
<plist version="1.0">
<dict>
  <key>Label</key>${toElement(LAUNCHD_LABEL)}
  <key>ProgramArguments</key><array>${command.map(toElement).join("")}</array>
  <key>EnvironmentVariables</key><dict>${variables.join("")}</dict>
  <key>StandardErrorPath</key>${toElement(logFile)}
  <key>RunAtLoad</key><true/>
  <key>KeepAlive</key><dict><key>SuccessfulExit</key><false/></dict>
  <key>AbandonProcessGroup</key><true/>
</dict>
</plist>
`;
}
