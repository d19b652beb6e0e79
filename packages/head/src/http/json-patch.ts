// The difference between two JSON values, so that a feed sends only what has changed. The page imports this file too.

/** A range of items to copy from the old array, or one new item. */
type Piece = { from: number; count: number } | { value: unknown };

export type Patch = { value: unknown } | { fields: Record<string, Patch>; removed: string[] } | { pieces: Piece[] };

/** Returns `undefined` when the two values are equal. */
export function createPatch(before: unknown, after: unknown): Patch | undefined {
  if (JSON.stringify(before) === JSON.stringify(after)) return undefined;
  if (Array.isArray(before) && Array.isArray(after)) return { pieces: piecesOf(before, after) };
  if (!isRecord(before) || !isRecord(after)) return { value: after };
  const changed = Object.entries(after).flatMap(([key, value]): [string, Patch][] => {
    const patch = createPatch(fieldOf(before, key), value);
    return patch ? [[key, patch]] : [];
  });
  return {
    fields: Object.fromEntries(changed),
    removed: Object.keys(before).filter((key) => !Object.hasOwn(after, key)),
  };
}

export function applyPatch(before: unknown, patch: Patch): unknown {
  if ("value" in patch) return patch.value;
  if ("pieces" in patch) {
    const items: unknown[] = Array.isArray(before) ? before : [];
    return patch.pieces.flatMap((piece) =>
      "value" in piece ? [piece.value] : items.slice(piece.from, piece.from + piece.count),
    );
  }
  const record = isRecord(before) ? before : {};
  const kept = Object.entries(record).filter(([key]) => !patch.removed.includes(key));
  const changed = Object.entries(patch.fields).map(([key, inner]) => [key, applyPatch(fieldOf(record, key), inner)]);
  return Object.fromEntries([...kept, ...changed]);
}

function piecesOf(before: readonly unknown[], after: readonly unknown[]): Piece[] {
  const positions = new Map(before.map((item, index) => [JSON.stringify(item), index]));
  const pieces: Piece[] = [];
  for (const value of after) {
    const from = positions.get(JSON.stringify(value));
    const last = pieces.at(-1);
    if (from === undefined) pieces.push({ value });
    else if (last && "from" in last && last.from + last.count === from) last.count++;
    else pieces.push({ from, count: 1 });
  }
  return pieces;
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function fieldOf(record: Record<string, unknown>, key: string): unknown {
  return Object.hasOwn(record, key) ? record[key] : undefined;
}
