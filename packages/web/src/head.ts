// All that the page takes from the head's sources.
export { count, dollars, duration, excerpt, rounded, size } from "../../head/src/base/words.ts";
export { applyPatch, type Patch } from "../../head/src/platforms/web/json-patch.ts";
export type * from "../../head/src/platforms/web/wire.ts";
