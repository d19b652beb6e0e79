import fs from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { scratchFolder } from "../../../../tests/support/world.ts";
import { openSqlite } from "./sqlite.ts";
import { Store } from "./store.ts";

it("keeps its id, and leaves alone a store from a newer version or a file that is none", async () => {
  const file = join(scratchFolder(), "farhand.db");
  const idOf = async () => {
    const store = await Store.open(file);
    await store.close();
    return store.id;
  };
  expect(await idOf()).toBe(await idOf());
  openSqlite(file).exec("update meta set value = '99' where key = 'format'").close();
  await expect(Store.open(file)).rejects.toThrow("newer Farhand (format 99");
  fs.writeFileSync(file, "my notes ".repeat(100));
  await expect(Store.open(file)).rejects.toMatchObject({ next: expect.stringContaining("backup") });
  expect(fs.readFileSync(file, "utf8")).toBe("my notes ".repeat(100));
});
