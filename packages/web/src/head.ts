// Everything that the page imports from the head's sources. A file that is imported for its values must not import
// server code or zod, which would end up in the page's bundle.

export { PAIR, UNPAIR } from "../../head/src/features/access/command-refs.ts";
export type * from "../../head/src/features/access/wire.ts";
export { GET } from "../../head/src/features/files/command-refs.ts";
export type * from "../../head/src/features/git/wire.ts";
export { KILL_ASKING, LOOK_INTO } from "../../head/src/features/jobs/command-refs.ts";
export type * from "../../head/src/features/jobs/wire.ts";
export { ADD_MACHINE, HEALTH, REMOVE_MACHINE } from "../../head/src/features/machines/command-refs.ts";
export type * from "../../head/src/features/usage/wire.ts";
export { WORKFLOW } from "../../head/src/features/workflows/command-refs.ts";
export type * from "../../head/src/features/workflows/wire.ts";
export { applyPatch, type Patch } from "../../head/src/http/json-patch.ts";
export type * from "../../head/src/http/wire.ts";
export { compactNumber, count, dollars, duration, excerpt, size } from "../../head/src/lib/format.ts";
export type { CommandRef, Invocation } from "../../head/src/lib/invocation.ts";
export { START, STOP } from "../../head/src/sessions/command-refs.ts";
