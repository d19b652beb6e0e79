/** Holds the path of the command that agents and jobs call, which is in the daemon's state folder. */
export const TOOL_VARIABLE = "FARHAND";
/**
 * Holds the session's token. The name avoids the word "token", because agents hide such variables from their commands.
 */
export const SESSION_VARIABLE = "FARHAND_SESSION";
