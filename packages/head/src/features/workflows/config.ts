import * as z from "zod";
import * as values from "../../config/values.ts";

export const WorkflowsConfig = z.object({
  /** By the role's name, in lower case. */
  roles: z.record(
    z.string().toLowerCase(),
    z.object({ agent: values.word.toLowerCase().optional(), model: values.word.optional() }),
  ),
  workflows: z.object({ max_running: values.positive.default(2), max_cost: values.money.optional() }),
});

declare module "../../config/config.ts" {
  interface Config extends Readonly<z.output<typeof WorkflowsConfig>> {}
}
