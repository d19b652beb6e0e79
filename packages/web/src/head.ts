// Everything that the page imports from the head's sources. A file that is imported for its values must not import
// server code or zod, which would end up in the page's bundle.

export type * from "../../head/src/features/access/wire.ts";
export type * from "../../head/src/features/git/wire.ts";
export type * from "../../head/src/features/jobs/wire.ts";
export type * from "../../head/src/features/usage/wire.ts";
export type * from "../../head/src/features/workflows/wire.ts";
export { applyPatch, type Patch } from "../../head/src/http/json-patch.ts";
export type * from "../../head/src/http/wire.ts";
export { compactNumber, count, dollars, duration, excerpt, size } from "../../head/src/lib/format.ts";
