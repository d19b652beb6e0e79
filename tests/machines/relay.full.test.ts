import { execFileSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { createServer } from "node:http";
import { type AddressInfo, connect, type Server } from "node:net";
import { join } from "node:path";
import tls from "node:tls";
import { expect, it, onTestFinished } from "vitest";
import { parse, stringify } from "yaml";
import { Multiplexer, splice } from "../../packages/protocol/src/multiplexer.ts";
import { installAgent } from "../support/agents.ts";
import { serveDaemon, textOf } from "../support/daemon.ts";
import { describeWith } from "../support/requirements.ts";
import { startMachine } from "../support/sshd.ts";
import { prepareBot, startLocalBot } from "../support/telegram-chat.ts";
import { account, scratchFolder, scriptedModel, startHead } from "../support/world.ts";

async function listening(server: Server) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.close();
  });
  return (server.address() as AddressInfo).port;
}

/** The scripted model behind TLS, as a real one is. */
async function secureModel() {
  const model = await scriptedModel();
  const folder = scratchFolder();
  const request =
    "req -x509 -newkey rsa:2048 -nodes -keyout key -out cert -subj /CN=model -addext subjectAltName=IP:127.0.0.1,DNS:model.test -addext basicConstraints=CA:false";
  execFileSync("openssl", request.split(" "), { cwd: folder, stdio: "ignore" });
  const [key, cert] = ["key", "cert"].map((name) => fs.readFileSync(join(folder, name), "utf8"));
  const server = tls.createServer({ key, cert }, (client) => {
    const upstream = connect(Number(new URL(model.url).port), "127.0.0.1").on("error", () => client.destroy());
    client
      .on("error", () => upstream.destroy())
      .pipe(upstream)
      .pipe(client);
  });
  return { model, cert, address: `127.0.0.1:${await listening(server)}` };
}

describeWith(["sshd", "throwaway accounts", "curl", "openssl"], "a machine with no network", () => {
  it.each(["builtin", "openssh"])(
    "reaches the listed hosts through the head, and no other, nor does another account: %s",
    async (ssh_client) => {
      const { model, cert, address } = await secureModel();
      const env = { ...model.env, ANTHROPIC_BASE_URL: `https://${address}`, NODE_EXTRA_CA_CERTS: "/mnt/model.pem" };
      const machine = await startMachine({ env, offline: true });
      fs.writeFileSync(join(machine.folder, "model.pem"), cert);
      const heard: string[] = [];
      const web = () =>
        listening(
          createServer(({ url = "", headers }, response) => {
            heard.push(url + (headers["proxy-authorization"] ?? ""));
            response.end("a page");
          }),
        );
      const listed = await web();
      const unlisted = await web();
      const relay = [address, `http://127.0.0.1:${listed}`];
      const { ada, user } = await prepareBot({ peers: { "gpu-1": { ...machine.peer, ssh_client, relay } } });
      user.write(".ssh/known_hosts", machine.knownHostsLine);
      const head = await startHead(user);
      await ada.ask("/start gpu-1 ~/project --mode auto", "Started");
      await ada.ask("MOCK_SAY relayed", /^relayed\n\n✓/);

      await ada.ask(`/sh curl -sS --noproxy '*' http://127.0.0.1:${listed}/direct`, "Exit code 7");
      await ada.ask(`/sh curl -sS http://127.0.0.1:${listed}/listed`, "a page");
      await ada.ask(`/sh curl -sS http://127.0.0.1:${unlisted}/unlisted`, "is not in the `relay` list");
      const port = /:(\d+)/.exec((await ada.ask("/sh echo proxy ${HTTPS_PROXY#*@}", "proxy 127")).text)?.[1];
      for (const login of ["", "farhand:guess@"]) {
        const asBob = await machine.run(
          `curl -s -w '%{http_code}' -x http://${login}127.0.0.1:${port} http://127.0.0.1:${listed}/bob`,
          "bob",
        );
        expect(asBob.stdout).toBe("407");
      }
      expect(heard).toEqual(["/listed"]);

      // The agent's next request finds no head, and waits for one.
      await ada.ask("MOCK_RUN until [ -e go ]; do sleep 0.1; done\nMOCK_SAY after the pause", "⏳ Bash");
      await head.kill();
      await machine.run("touch project/go; sleep 1");
      const second = await startHead(user);
      await ada.sees(/^after the pause\n\n✓/);

      // This request is sent over a link that is dead but not yet known to be.
      await ada.ask("MOCK_RUN until [ -e on ]; do sleep 0.1; done\nMOCK_SAY after the silence", "⏳ Bash");
      machine.line.freeze();
      await machine.run("touch project/on; sleep 1");
      await second.kill("SIGKILL");
      await startHead(user);
      await ada.sees(/^after the silence\n\n✓/);
    },
  );
});

describeWith(["openssl"], "each agent", () => {
  it.each(["claude", "codex", "gemini", "opencode"] as const)(
    "%s takes the relay to a host that only the head knows",
    async (name) => {
      const { cert, address } = await secureModel();
      const user = account();
      installAgent(user, name, "https://model.test");
      user.env.NODE_EXTRA_CA_CERTS = user.env.SSL_CERT_FILE = user.write("model.pem", cert);
      const daemon = await serveDaemon(user);
      const relay = ["model.test"];
      const line = connect((await daemon.call("relay.open", { hosts: relay })).socket);
      onTestFinished(() => {
        line.destroy();
      });
      new Multiplexer(line, line, (_address, stream) => {
        stream.write(Buffer.of(1));
        splice(stream, connect(Number(address.split(":")[1]), "127.0.0.1"));
      });
      const session = await daemon.create({ cli_type: name, settings: { relay } });
      expect(textOf(await session.turn("MOCK_SAY relayed"))).toBe("relayed");
    },
  );
});

describeWith(["curl"], "a host that is taken out of `relay`", () => {
  it.each([[["other.test"]], [[]]])(
    "is reached directly, also by a running job, when the list is now %j",
    async (left) => {
      const port = await listening(createServer((_request, response) => response.end("a page")));
      const peers = (relay: string[]) => ({ local: { transport: "local", relay } });
      const { ada, user, head } = await startLocalBot({ peers: peers([`127.0.0.1:${port}`, ...left]) });
      await ada.ask("/start local ~/project", "Started");
      await ada.ask(
        `/run --name fetch until [ -e go ]; do sleep 0.1; done; curl -sS -m 20 127.0.0.1:${port}`,
        "is running",
      );
      await head.kill();
      const file = join(user.farhandHome, "config.yaml");
      fs.writeFileSync(file, stringify({ ...parse(fs.readFileSync(file, "utf8")), peers: peers(left) }));
      await startHead(user);
      await ada.ask("/sh touch go", /fetch finished.*a page/s);
    },
  );
});
