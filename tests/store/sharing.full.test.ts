import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { pino } from "pino";
import { expect, it, onTestFinished } from "vitest";
import { copyStore } from "../../packages/head/src/db/copy.ts";
import { Store } from "../../packages/head/src/db/store.ts";
import { Secret } from "../../packages/head/src/lib/secrets.ts";
import { PASSWORD, withPostgres } from "../support/postgres.ts";
import { describeWith } from "../support/requirements.ts";
import { eventually, scratchFolder } from "../support/world.ts";
import { addSession, openShared } from "./stores.ts";

async function joined(url: string, isTemporary = false) {
  const store = await openShared(url);
  store.leases.join({ isTemporary: isTemporary, log: pino({ enabled: false }) });
  return store;
}

describeWith(["postgresql"], "a store that several heads share", () => {
  const postgres = withPostgres();

  it("is set up once by heads that start together, whose transactions take turns and who hear each other", async () => {
    const url = await postgres.createDatabase();
    const stores = await Promise.all([1, 2, 3].map(() => openShared(url)));
    expect(new Set(stores.map(({ id }) => id)).size).toBe(1);
    await addSession(stores[0]);
    const increment = (store: Store) =>
      store.transaction(async ({ sessions }) =>
        sessions.setModel("s", String(Number((await sessions.byId("s"))?.model) + 1)),
      );
    await Promise.all(stores.flatMap((store) => Array.from({ length: 20 }, () => increment(store))));
    expect((await stores[0].sessions.byId("s"))?.model).toBe("60");

    const chats = Array.from({ length: 300 }, (_, index) => `${"é".repeat(40)}${index}`);
    const heard = stores.map((): string[] => []);
    for (const [index, store] of stores.entries()) store.on("outbox.changed", (chat) => heard[index].push(chat));
    await stores[0].transaction(async ({ outbox }) => {
      for (const chat of chats) await outbox.want(chat, "g", []);
    });
    await eventually(() => expect(heard).toEqual([chats, chats, chats]));
  });

  it("gives each lease to one head at a time, shares them with a newcomer, and takes them from a temporary head", async () => {
    const url = await postgres.createDatabase();
    const names = Array.from({ length: 40 }, (_, index) => `machine ${index}`);
    const doing = new Map<string, string>();
    const clashes: string[] = [];
    const work = async (head: string, isTemporary = false) => {
      const store = await joined(url, isTemporary);
      for (const name of names) {
        await store.leases.acquire(name, {
          async begin() {
            if (doing.has(name)) clashes.push(name);
            doing.set(name, head);
          },
          handOver: async () => {
            doing.delete(name);
          },
        });
      }
      return store;
    };
    const sharedAmong = (...heads: string[]) =>
      eventually(() => expect([doing.size, [...new Set(doing.values())].sort()]).toEqual([names.length, heads]));
    await work("passing", true);
    await sharedAmong("passing");
    await work("a");
    await sharedAmong("a");
    await work("b");
    await sharedAmong("a", "b");
    expect(clashes).toEqual([]);
  });

  it("has a head that is cut off stop before its successor begins, who then looks for what it may have missed", async () => {
    const url = await postgres.createDatabase();
    const sockets: Socket[] = [];
    const line = createServer((near) => {
      const far = connect(postgres.port, "127.0.0.1");
      for (const socket of [near, far]) sockets.push(socket.on("error", () => {}));
      near.pipe(far).pipe(near);
    });
    await once(line.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => {
      for (const socket of sockets) socket.destroy();
      line.close();
    });
    const first = await joined(url.replace(`:${postgres.port}/`, `:${(line.address() as AddressInfo).port}/`));
    const events: string[] = [];
    await first.leases.acquire("platform p", {
      begin: async () => {
        events.push("first began");
      },
    });
    await eventually(() => expect(events).toHaveLength(1));
    const second = await joined(url);
    second.on("changes.missed", () => events.push("missed"));
    await second.leases.acquire("platform p", {
      begin: async () => {
        events.push("second began");
      },
    });
    await first.leases.confirm("platform p");

    // In the middle of its turn to write, and of a statement.
    const frozen = first.transaction(async ({ chats }) => {
      await chats.setCursor("c", "late");
      sockets.at(-2)?.once("data", () => {
        for (const socket of sockets) socket.unpipe();
      });
      await chats.setAwaiting("c", { argument: "x".repeat(2 ** 22) } as never);
    });
    void first.lost.then(() => events.push("first stopped"));
    await expect(frozen).rejects.toThrow();
    await eventually(() => expect(events.at(-1)).toBe("second began"));
    expect(events.toSorted()).toEqual(["first began", "first stopped", "missed", "second began"]);
    await expect(first.leases.confirm("platform p")).rejects.toThrow("contact with the database is lost");
    expect(await postgres.query(url, "select * from chats")).toEqual([]);
  });

  it("stops a head whose epoch is out of date", async () => {
    const url = await postgres.createDatabase();
    const store = await joined(url);
    await new Promise<void>((resolve) => store.leases.acquire("platform p", { begin: async () => resolve() }));
    await postgres.query(url, "update duties set epoch = epoch + 1");
    await expect(store.leases.confirm("platform p")).rejects.toThrow("another head has taken over");
  });

  it("names what is wrong with a database, without its password", async () => {
    const url = await postgres.createDatabase();
    const failure = (address: string) =>
      Store.open(new Secret(address)).then(
        () => "",
        ({ message, next }) => `${message} ${next}`,
      );
    await postgres.query(url, "create table users (name text)");
    await postgres.query(url, "create database latin encoding 'LATIN1' template template0");
    const newer = await postgres.createDatabase();
    await openShared(newer);
    await postgres.query(newer, "update meta set value = '99' where key = 'format'");
    for (const [address, expected] of [
      [url.replace(PASSWORD, `${PASSWORD}x`), /password authentication failed.*Fix the user/],
      [postgres.urlOf("none"), /does not exist.*createdb/],
      [url.replace(`:${postgres.port}/`, ":1/"), /ECONNREFUSED.*is running/],
      [url, /already exists.*database of its own/],
      [postgres.urlOf("latin"), /LATIN1.*UTF8/],
      [newer, /newer Farhand \(format 99/],
    ] as const) {
      const words = await failure(address);
      expect(words).toMatch(expected);
      expect(words).not.toContain(PASSWORD);
    }
  });

  it("takes over a SQLite store with every row and its id, uses no number again, and overwrites nothing", async () => {
    const file = join(scratchFolder(), "farhand.db");
    const url = await postgres.createDatabase();
    const old = await Store.open(file);
    const turn = await old.turns.addRemote(await addSession(old), "t");
    const events = Array.from(
      { length: 1200 },
      (_, index) => ({ type: "partial", blockId: "b", content: `${index}\0` }) as const,
    );
    await old.turns.addEvents(turn, events);
    await old.outbox.want("c", "g", [{ key: "k", content: "x", live: false, buttons: new Map() }]);
    await old.outbox.forgetBefore(Date.now() + 1);
    await old.close();

    const counts = await copyStore(file, new Secret(url));
    const sqlite = new Sqlite(file);
    const tables = sqlite
      .prepare("select name from sqlite_master where type = 'table' and name not like 'sqlite%'")
      .pluck()
      .all();
    expect([...counts.keys()].sort()).toEqual(tables.sort());
    for (const table of tables) {
      const copied = await postgres.query(url, `select to_json(row) as row from ${table} as row`);
      expect(copied.map(({ row }) => row)).toEqual(sqlite.prepare(`select * from ${table}`).all());
    }
    sqlite.close();
    const store = await openShared(url);
    await store.outbox.want("c", "g", [{ key: "k", content: "x", live: false, buttons: new Map() }]);
    expect([store.id, counts.get("events"), await store.outbox.newestId()]).toEqual([old.id, 1200, 2]);
    await expect(copyStore(file, new Secret(url))).rejects.toThrow("already holds a store");
  });
});
