import * as z from "zod";

/** What `farhand-daemon start` prints, as one line of JSON, once a daemon is listening. */
export const DaemonAddress = z.object({
  socket: z.string(),
  pid: z.number(),
  /** The program that printed this, and the arguments that go before its command. */
  command: z.array(z.string()),
});
export type DaemonAddress = z.infer<typeof DaemonAddress>;

/**
 * `farhand-daemon bridge` prints this line and then switches to multiplexer frames. The number is the frame format's
 * version.
 */
export const BRIDGE_READY = "@@farhand bridge 1\n";
/** Used instead of a socket path, to ask the bridge for the daemon on its own host. */
export const DAEMON_SOCKET = "daemon";
