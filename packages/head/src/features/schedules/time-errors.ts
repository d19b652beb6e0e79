import { UserError } from "../../lib/errors.ts";

export const TIME_EXAMPLES =
  "`in 2h`, `07:30`, `tomorrow at 9`, `2027-01-31 07:30`, `daily 07:30`, `every monday 9am`, `every 30m` or `0 9 * * 1`";

export function timeError(message: string, next = `Begin with ${TIME_EXAMPLES}. Then write the prompt.`): UserError {
  return new UserError("bad_arguments", { message, next });
}
