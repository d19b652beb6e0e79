import { nextOccurrence, parseDay, parseDuration, wallClock } from "./calendar.ts";
import { timeError } from "./time-errors.ts";
import type { TimePhrase } from "./time-phrase.ts";

const DAY_MS = 86_400_000;
const MAX_DELAY_MS = 3650 * DAY_MS;

const UNITS = [
  { names: "d|days?", ms: DAY_MS },
  { names: "h|hrs?|hours?", ms: 3_600_000 },
  { names: "m|mins?|minutes?", ms: 60_000 },
  { names: "s|secs?|seconds?", ms: 1000 },
];
const AMOUNTS = UNITS.map(({ names }) => `(?:(?: and)? ?(\\d+(?:\\.\\d+)?) ?(?:${names})(?![a-z]))?`);
/**
 * For example `in 1 day 6h`. The units go from the largest down, so that `in 2h` may be followed by a prompt that
 * begins with "5 days". chrono-node would add the five days.
 */
const NUMERIC_DELAY = new RegExp(`^in${AMOUNTS.join("")}(?<!^in)`, "i");
/** For example `in 2 weeks`, `in two days` or `in half an hour`. It ends at the first unit. */
const WORDED_DELAY =
  /^in (?:half an? |[a-z]+ |\d+ ?)(?:(?<calendarUnit>w|weeks?|months?|years?)|days?|hours?|min(?:ute)?s?|seconds?)\b/i;
/** For example `3 days`, `and a half` or `9am`. */
const MORE_OF_DELAY =
  /^(?:and (?:a half|\w+ (?:week|day|hour|minute)s?)\b|\d[\d:.]* ?(?:[ap]m|[wdhm]|(?:week|day|hour|min(?:ute)?)s?)\b|\d\d?:\d\d|(?:at )?(?:noon|midnight)\b)/i;

/** Matches a length of time from now. */
export function matchDelay(text: string): TimePhrase | undefined {
  const normalized = text.replace(/^in an? (?=minute|hour|day)/i, "in 1 ").replace(/^in (\d+)h(\d\d)\b/i, "in $1h $2m");
  const numeric = NUMERIC_DELAY.exec(normalized);
  if (numeric) {
    const ms = UNITS.reduce((sum, unit, index) => sum + Number(numeric[index + 1] ?? 0) * unit.ms, 0);
    return {
      length: numeric[0].trimEnd().length + text.length - normalized.length,
      resolve: async (_timezone, now) => after(ms, now),
    };
  }

  const worded = WORDED_DELAY.exec(text);
  if (!worded) return undefined;
  const [phrase] = worded;
  return {
    length: phrase.length,
    unclearAfter: MORE_OF_DELAY,
    async resolve(timezone, now) {
      const ms = worded.groups?.calendarUnit ? await calendarDelay(phrase, timezone, now) : await parseDuration(phrase);
      return ms === undefined ? undefined : after(ms, now);
    },
  };
}

/** Weeks, months and years keep the time of day, even if the clocks change in between. */
async function calendarDelay(phrase: string, timezone: string, now: number): Promise<number | undefined> {
  const day = /half/i.test(phrase) ? undefined : await parseDay(phrase, timezone, now);
  const dueAt = day && nextOccurrence(day, wallClock(now, timezone), timezone, now);
  return dueAt === undefined ? undefined : dueAt - now;
}

function after(ms: number, now: number): { dueAt: number } {
  if (ms > MAX_DELAY_MS) throw timeError("That is too far in the future. The limit is 10 years.");
  return { dueAt: Math.round(now + ms) };
}
