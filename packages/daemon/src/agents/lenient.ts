import * as z from "zod";

/** An array schema that drops invalid items instead of failing. */
export function lenientArray<T>(item: z.ZodType<T>): z.ZodType<T[]> {
  return z.array(z.unknown()).transform((items) => items.flatMap((value) => item.safeParse(value).data ?? []));
}

/** A schema for a field that becomes undefined, instead of failing, when it is missing, null or malformed. */
export function lenientOptional<T>(detail: z.ZodType<T>): z.ZodCatch<z.ZodOptional<z.ZodType<T>>> {
  return detail.optional().catch(undefined);
}
