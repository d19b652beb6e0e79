import { runCommandLine } from "./cli/program.ts";
import { errorCode, hasCode, messageOf, UserError } from "./lib/errors.ts";

// A closed pipe, as in `farhand chat | head`, is not a failure: the reader has read all that it wanted.
process.stdout.on("error", (error) => process.exit(errorCode(error) === "EPIPE" ? 0 : 1));

const code = await runCommandLine(process.argv).catch((error: unknown) => {
  console.error(error instanceof UserError && error.next ? `${error.message}\n${error.next}` : messageOf(error));
  return hasCode(error, "bad_arguments") ? 2 : 1;
});
// Flush both streams first, because exiting drops the output that a pipe has not yet accepted.
await Promise.all(
  [process.stdout, process.stderr].map((stream) => new Promise((resolve) => stream.write("", resolve))),
);
process.exit(code);
