import { UserError } from "../../lib/errors.ts";

/** The running head was started before an update, and does not know an operation that the command line calls. */
export function outdatedHeadError(): UserError {
  return new UserError("head_outdated", {
    message: "The running head is an older version of Farhand. It must be restarted before this command can work.",
    next: "Send `/restart` in `farhand chat`, or stop that `farhand` process and start it again. Work on the machines goes on.",
  });
}
