import { RpcError } from "@farhand/protocol";
import { isDiskFull } from "./files.ts";

/** Converts any error to an `RpcError` with a reason code and a message that the user can act on. */
export function toRpcError(error: unknown): RpcError {
  if (error instanceof RpcError) return error;
  if (isDiskFull(error)) {
    return new RpcError(
      "disk_full",
      "The disk where Farhand keeps its data on this machine is full.",
      "Free some space and try again.",
    );
  }
  const cause = error instanceof Error ? error.message : String(error);
  return new RpcError("internal", `The daemon failed: ${cause}`, "See daemon.log on this machine for details.");
}
