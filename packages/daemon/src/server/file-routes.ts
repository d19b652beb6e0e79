import fs from "node:fs";
import { Download, FILE_VERSION_HEADER, type FileVersion, RpcError, Upload } from "@farhand/protocol";
import type { FastifyInstance } from "fastify";
import { describeFile } from "../workspace/browse.ts";
import type { Uploads } from "../workspace/uploads.ts";
import { drain } from "./drain.ts";

/** Files are too large for JSON, so they are sent as raw bodies. Errors are still JSON-RPC errors. */
export function addFileRoutes(app: FastifyInstance, uploads: Uploads, failure: (error: unknown) => object): void {
  app.register(async (files) => {
    files.removeAllContentTypeParsers();
    files.addContentTypeParser("*", (_request, body, done) => done(null, body));

    files.put("/files", async (request) => {
      try {
        const upload = Upload.safeParse(request.query).data;
        if (!upload) throw new RpcError("invalid_params", "An upload needs id, name and poolBytes in its query.");
        const result = await uploads.receive(upload, request.raw.iterator({ destroyOnReturn: false }));
        return { jsonrpc: "2.0", id: null, result };
      } catch (error) {
        return failure(error);
      } finally {
        await drain(request.raw);
      }
    });

    files.get("/files", async (request, reply) => {
      const wanted = Download.safeParse(request.query).data;
      const file = wanted && (await describeFile("/", wanted.path));
      if (!file) return failure(new RpcError("path_not_found", `There is no file ${wanted?.path}.`));
      const stat = await fs.promises.stat(file.path, { bigint: true });
      const version: FileVersion = {
        inode: String(stat.ino),
        size: Number(stat.size),
        modifiedAt: Number(stat.mtimeMs),
      };
      // Fix the end now: a log may grow while it is read, and would exceed the size that was checked.
      const { offset, length = version.size } = wanted;
      const end = Math.min(offset + length, version.size);
      const content = end > offset ? fs.createReadStream(file.path, { start: offset, end: end - 1 }) : Buffer.alloc(0);
      return reply.type("application/octet-stream").header(FILE_VERSION_HEADER, JSON.stringify(version)).send(content);
    });
  });
}
