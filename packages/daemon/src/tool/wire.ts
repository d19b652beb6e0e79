import * as z from "zod";

export const TOOL_ROUTE = "/agent";

export const ToolRequest = z.object({
  token: z.string(),
  args: z.array(z.string()),
  cwd: z.string(),
  env: z.record(z.string(), z.string()),
});
export type ToolRequest = z.infer<typeof ToolRequest>;

export const ToolResponse = z.object({ ok: z.boolean(), text: z.string() });
export type ToolResponse = z.infer<typeof ToolResponse>;
