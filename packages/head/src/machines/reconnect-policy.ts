import type { ErrorCode } from "../lib/error-codes.ts";
import { backOffMs } from "../lib/timing.ts";

/** A connection that lasted this long was a good one, and its loss starts the back-off afresh. */
const STABLE_MS = 10_000;
/** For this long after a link is lost, it is tried often. Kept up for longer, that looks like an attack. */
const EAGER_MS = 30_000;
const EAGER_WAIT_MS = 750;
/** Retrying a refused login quickly gets an address banned, and each install sends the runtime again. */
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
    const wasGood = connectedAt !== undefined && performance.now() - connectedAt > STABLE_MS;
    if (connectedAt !== undefined) this.lostAt = performance.now();
    // Only while nothing answers. A daemon that keeps dying is not to be started over and over.
    const isEager = code === "unreachable" && connectedAt === undefined && performance.now() - this.lostAt < EAGER_MS;
    this.failures = wasGood || isEager || needsPerson !== this.neededPerson ? 1 : this.failures + 1;
    this.neededPerson = needsPerson;
    if (needsPerson) return backOffMs(this.failures, { firstMs: 60_000, maxMs: 900_000 });
    return backOffMs(this.failures, { firstMs: isEager ? EAGER_WAIT_MS : 100 });
  }
}
