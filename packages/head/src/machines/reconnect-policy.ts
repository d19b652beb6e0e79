import type { ErrorCode } from "../lib/error-codes.ts";
import { backOffMs } from "../lib/timing.ts";

/** A connection that lasted this long counts as stable, and losing it resets the back-off. */
const STABLE_MS = 10_000;
/** For this long after a link is lost, retries are frequent. Frequent retries for longer would look like an attack. */
const FAST_RETRY_PERIOD_MS = 30_000;
const FAST_RETRY_MS = 750;
/**
 * Failures that only a person can fix. They are retried slowly, because repeated failed logins get an address banned,
 * and each install uploads the runtime again.
 */
const NEEDS_A_PERSON =
  /^(ssh_login_refused|host_key_|deploy_failed|runtime_|platform_unsupported|tls_refused|unauthorized)/;

/** Says how long to wait before a machine is tried again. */
export class ReconnectPolicy {
  private failures = 0;
  private lostAt = Number.NEGATIVE_INFINITY;
  private neededPerson = false;

  /** `connectedAt` is a monotonic time. It is unset when the try did not get as far as the daemon. */
  waitAfter(code: ErrorCode, connectedAt: number | undefined): number {
    const needsPerson = NEEDS_A_PERSON.test(code);
    const wasStable = connectedAt !== undefined && performance.now() - connectedAt > STABLE_MS;
    if (connectedAt !== undefined) this.lostAt = performance.now();
    // Retry quickly only while nothing answers. A daemon that keeps crashing must not be restarted in a tight loop.
    const isFastRetry =
      code === "unreachable" && connectedAt === undefined && performance.now() - this.lostAt < FAST_RETRY_PERIOD_MS;
    this.failures = wasStable || isFastRetry || needsPerson !== this.neededPerson ? 1 : this.failures + 1;
    this.neededPerson = needsPerson;
    if (needsPerson) return backOffMs(this.failures, { firstMs: 60_000, maxMs: 900_000 });
    return backOffMs(this.failures, { firstMs: isFastRetry ? FAST_RETRY_MS : 100 });
  }
}
