// All that the page takes from the head's sources.

export type * from "../../head/src/features/access/wire.ts";
export type * from "../../head/src/features/git/wire.ts";
export type * from "../../head/src/features/jobs/wire.ts";
export type * from "../../head/src/features/usage/wire.ts";
export type * from "../../head/src/features/workflows/wire.ts";
export { applyPatch, type Patch } from "../../head/src/http/json-patch.ts";
export type * from "../../head/src/http/wire.ts";
export { compactNumber as rounded, count, dollars, duration, excerpt, size } from "../../head/src/lib/format.ts";
