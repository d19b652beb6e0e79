// All that the page takes from the head's sources.

export { applyPatch, type Patch } from "../../head/src/http/json-patch.ts";
export type * from "../../head/src/http/wire.ts";
export { compactNumber as rounded, count, dollars, duration, excerpt, size } from "../../head/src/lib/format.ts";
