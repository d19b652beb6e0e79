import * as z from "zod";

/** A list in which an item of an unknown kind is dropped, and does not spoil the rest. */
export function lenientArray<T>(item: z.ZodType<T>): z.ZodType<T[]> {
  return z.array(z.unknown()).transform((items) => items.flatMap((value) => item.safeParse(value).data ?? []));
}

/** A detail that may be missing, null or of another shape without spoiling the message that it is in. */
export function lenientOptional<T>(detail: z.ZodType<T>): z.ZodCatch<z.ZodOptional<z.ZodType<T>>> {
  return detail.optional().catch(undefined);
}
