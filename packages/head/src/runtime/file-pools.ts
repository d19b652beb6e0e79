import { join } from "node:path";
import { LIMITS } from "@farhand/protocol";
import type { Config } from "../config/config.ts";
import { FilePool, type FilePools } from "../db/file-pool.ts";
import type { Store } from "../db/store.ts";

/** This is not in the core, because the folder for downloads is a key of the files feature. */
export function createFilePools(home: string, { file_pool, file_forward }: Config, store: Store): FilePools {
  return {
    uploads: new FilePool(file_pool.pool_dir ?? join(home, "uploads"), file_pool.max_size, store),
    downloads: new FilePool(file_forward.download_dir ?? join(home, "downloads"), LIMITS.fileBytes, store),
    staged: new FilePool(join(home, "staged"), file_pool.max_size, store),
  };
}
