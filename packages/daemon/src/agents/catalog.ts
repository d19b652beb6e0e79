import fs from "node:fs";
import { homedir } from "node:os";
import { delimiter, dirname, isAbsolute, join } from "node:path";
import { type AgentSettings, type Result, RpcError } from "@farhand/protocol";
import type { Environment } from "../host/login-environment.ts";
import { expandHome } from "../host/paths.ts";
import type { Relay } from "../network/relay.ts";
import { acpDriver } from "./acp/driver.ts";
import { declaredProfile } from "./acp/profile.ts";
import { clip, summarize } from "./clip.ts";
import { type AgentCommand, type AgentDriver, MAX_CONVERSATIONS, type Model } from "./driver.ts";
import type { AgentEnvironment } from "./environment.ts";

/** Folders under the home folder where installers put agents, not always adding them to `PATH`. */
const INSTALL_FOLDERS = [".local/bin", ".claude/local", ".npm-global/bin", "bin", ".opencode/bin", ".bun/bin"];

const MODEL_CACHE_MS = 60 * 60 * 1000;

export type InstalledAgent = { driver: AgentDriver } & Omit<AgentCommand, "cwd">;

/** The agents that this daemon can drive, and where they are on this machine. */
export class AgentCatalog {
  private readonly modelCache = new Map<string, { models: Promise<Model[]>; at: number }>();

  constructor(
    private readonly drivers: readonly AgentDriver[],
    readonly environment: AgentEnvironment,
    private readonly relay: Pick<Relay, "withProxy">,
  ) {}

  async list(settings: AgentSettings): Promise<Result<"agent.list">["agents"]> {
    const env = await this.environmentFor(settings);
    return this.driversFor(settings).map(({ name, title }) => ({
      name,
      title,
      installed: candidates(name, settings, env).some(isExecutable),
    }));
  }

  async find(name: string, settings: AgentSettings): Promise<InstalledAgent> {
    const driver = this.driversFor(settings).find((candidate) => candidate.name === name);
    if (!driver) {
      const next = `Check the spelling. To add your own agent, set \`agents.${name}.protocol: acp\` in the config.`;
      throw new RpcError(
        "agent_unknown",
        `There is no agent named ${name}. ${await this.describeInstalled(settings)}`,
        next,
      );
    }
    const env = await this.environmentFor(settings);
    const paths = candidates(name, settings, env);
    const executable = paths.find(isExecutable);
    if (!executable) {
      const installed = await this.describeInstalled(settings);
      // Installing the agent may change the login shell's PATH, so read it again next time.
      this.environment.invalidate();
      throw new RpcError(
        "agent_not_installed",
        `${driver.title} is not installed. ${installed}\nLooked in ${paths.map((place) => dirname(place).replace(homedir(), "~")).join(", ")}.`,
        `${driver.installHint} If it is somewhere else, set agents.${name}.command in the config.`,
      );
    }
    return { driver, executable, args: settings.agents[name]?.args ?? [], env };
  }

  async models(name: string, settings: AgentSettings): Promise<Model[]> {
    const key = JSON.stringify([name, settings]);
    const known = this.modelCache.get(key);
    if (known && performance.now() - known.at < MODEL_CACHE_MS) return known.models;
    const models = this.queryDriver(name, settings, "list its models", (driver, command) => driver.listModels(command));
    // Cache the pending promise too, or every keystroke of an autocomplete would start a process.
    this.modelCache.set(key, { models, at: performance.now() });
    const forget = (): void => {
      this.modelCache.delete(key);
    };
    models.then((found) => {
      if (found.length === 0) forget();
    }, forget);
    return models;
  }

  async checkLogin(name: string, settings: AgentSettings): Promise<Result<"agent.check_login">> {
    // The user may just have logged in or exported a key.
    this.environment.invalidate();
    return this.queryDriver(name, settings, "check its login", async (driver, command) => ({
      loggedIn: await driver.isLoggedIn?.(command),
      next: driver.loginHint,
    }));
  }

  /** Lists the conversations of all installed agents, newest first. If one agent fails, the others are still listed. */
  async conversations(
    settings: AgentSettings,
    isTaken: (id: string) => boolean,
  ): Promise<Result<"agent.list_conversations">> {
    const problems: string[] = [];
    const installed = (await this.list(settings)).filter((agent) => agent.installed);
    const lists = installed.map(async ({ name }) => {
      const found = await this.queryDriver(name, settings, "list its conversations", (driver, command) =>
        driver.listConversations(command),
      ).catch((error: RpcError) => {
        problems.push(error.message);
      });
      return (found ?? []).map(({ conversationId, path, title, updatedAt }) => ({
        sdkSessionId: conversationId,
        path,
        title: summarize(title, path),
        updatedAt,
        cliType: name,
      }));
    });
    const conversations = (await Promise.all(lists))
      .flat()
      .filter(({ sdkSessionId, path }) => !isTaken(sdkSessionId) && fs.existsSync(path))
      .sort((a, b) => b.updatedAt - a.updatedAt);
    return { conversations: conversations.slice(0, MAX_CONVERSATIONS), problems };
  }

  async environmentFor(settings: AgentSettings): Promise<Environment> {
    return this.relay.withProxy({ ...(await this.environment.get()), ...settings.env }, settings.relay);
  }

  private driversFor({ agents }: AgentSettings): AgentDriver[] {
    const declared = Object.keys(agents).filter(
      (name) => agents[name]?.protocol === "acp" && !this.drivers.some((driver) => driver.name === name),
    );
    return [...this.drivers, ...declared.map((name) => acpDriver(declaredProfile(name)))];
  }

  private async describeInstalled(settings: AgentSettings): Promise<string> {
    const names = (await this.list(settings)).flatMap(({ name, installed }) => (installed ? [name] : []));
    return names.length > 0 ? `This machine has ${names.join(", ")}.` : "This machine has no agent yet.";
  }

  private async queryDriver<T>(
    name: string,
    settings: AgentSettings,
    task: string,
    ask: (driver: AgentDriver, command: AgentCommand) => Promise<T>,
  ): Promise<T> {
    const { driver, ...installed } = await this.find(name, settings);
    try {
      return await ask(driver, { ...installed, cwd: homedir() });
    } catch (error) {
      const cause = clip(error instanceof Error ? error.message : String(error), 300);
      throw new RpcError("agent_failed", `${driver.title} could not ${task}: ${cause}`, driver.loginHint);
    }
  }
}

function candidates(name: string, settings: AgentSettings, env: Environment): string[] {
  const command = expandHome(settings.agents[name]?.command ?? name);
  if (command.includes("/")) return [isAbsolute(command) ? command : join(homedir(), command)];
  // A relative entry in PATH would let a cloned repository supply the agent's executable.
  const onPath = (env.PATH ?? "").split(delimiter).filter((folder) => isAbsolute(folder));
  const folders = new Set([...onPath, ...INSTALL_FOLDERS.map((folder) => join(homedir(), folder))]);
  return [...folders].map((folder) => join(folder, command));
}

function isExecutable(path: string): boolean {
  try {
    fs.accessSync(path, fs.constants.X_OK);
    return fs.statSync(path).isFile();
  } catch {
    return false;
  }
}
