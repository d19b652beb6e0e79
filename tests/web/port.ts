/**
 * A port for a test whose page stays open while the head restarts, and must not then reach another test's head. It is
 * below the system's range of ephemeral ports, and unique to this Vitest worker.
 */
export const fixedPort = () => 20_000 + Number(process.env.VITEST_POOL_ID ?? 0);
