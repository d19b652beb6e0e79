interface Page<T> {
  readonly data: readonly T[];
  readonly nextCursor?: string;
}

/** Bounds the time spent on a huge list, or on an agent whose cursor never ends. */
const MAX_PAGES = 50;

/** Reads a paginated list until it ends or there are `enough` items. */
export async function readPages<T>(
  read: (cursor: string | undefined) => Promise<Page<T>>,
  enough: number = Number.POSITIVE_INFINITY,
): Promise<T[]> {
  const items: T[] = [];
  let cursor: string | undefined;
  for (let pages = 0; pages < MAX_PAGES && items.length < enough; pages++) {
    const { data, nextCursor } = await read(cursor);
    items.push(...data);
    if (!nextCursor || nextCursor === cursor) break;
    cursor = nextCursor;
  }
  return items;
}
