import * as z from "zod";
import { isTimeZone } from "../../lib/time-zone.ts";

export const SchedulesConfig = z.object({
  timezone: z.string().refine(isTimeZone, "expected a time zone such as Europe/Berlin or UTC").optional(),
});

declare module "../../config/config.ts" {
  interface Config extends Readonly<z.output<typeof SchedulesConfig>> {}
}
