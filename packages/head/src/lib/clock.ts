// The system clock can be set at any time, so pacing and time-outs use `performance.now()`, which is monotonic.
// `Date.now()` is only for times that are stored or shown.

/** Whether two system times are less than `ms` apart. After the clock is set back, `later` can be the smaller one. */
export function isWithin(ms: number, earlier: number, later = Date.now()): boolean {
  return Math.abs(later - earlier) < ms;
}
