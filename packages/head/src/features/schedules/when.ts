import { UserError } from "../../lib/errors.ts";
import { isTimeZone } from "../../lib/time-zone.ts";
import { matchDayAndTime } from "./day-and-time.ts";
import { matchDelay } from "./delay.ts";
import { matchRecurrence, WEEKDAYS } from "./recurrence.ts";
import { timeError } from "./time-errors.ts";
import type { TimePhrase } from "./time-phrase.ts";

interface When {
  readonly dueAt: number;
  readonly cron?: string;
  readonly timezone: string;
  /** The text after the time. */
  readonly rest: string;
}

/** For example ` UTC` or ` Europe/Berlin`. */
const ZONE = /^ +(UTC|(?:Africa|America|Antarctica|Asia|Atlantic|Australia|Europe|Indian|Pacific|Etc)\/[\w/+-]+)/i;
/** What ends a time. With a colon or a comma, all that follows is the prompt. */
const SEPARATOR = /^([:,])?(?:\s+|$)/;
const DAY = `today|tomorrow|daily|every day|weekdays|(?:every |on )?(?:${WEEKDAYS.join("|")})|\\d{4}-\\d\\d-\\d\\d`;
/** Words that may be more of the time. Taking them for the prompt could schedule it at the wrong time. */
const UNCLEAR_AFTER_ANY_TIME = [
  // For example `daily`, `on Friday`, `at 9am` or `in the evening`.
  new RegExp(
    `^(?:${DAY}|every|(?:at|and) \\d\\S*|in the (?:morning|afternoon|evening)|at night|(?:--|—)tz)(?![\\w'’])`,
    "i",
  ),
  // For example `next Friday` or `at noon`.
  new RegExp(`^(?:(?:next|this) (?:${WEEKDAYS.join("|")})|at (?:noon|midnight))(?![\\w'’])`, "i"),
  // For example `PST`, `US/Eastern` or `Berlin time`.
  /^(?:[A-Z]{1,3}[SDE]T|GMT|US\/\w+|[A-Z]\w+ time)\b/,
];
/** The start of `in 2 days at 9am`, where the delay only names the day. */
const DELAY_AS_DAY = /^in \w+ ?(?:d|days?|w|weeks?|months?|years?) at \d|^in \w+ ?(?:w|weeks?|months?|years?) at /i;
/** The ` tomorrow` of `9am tomorrow: …`, up to the colon or the zone before it. */
const DAY_BEFORE_COLON = /^ ([\w -]{1,40}?)(?=(?: UTC| \w+\/[\w/+-]+)?:(?:\s|$))/i;

/** Splits a time, with its zone if one follows, from the text after it. An unclear time is refused. */
export async function parseWhen(text: string, defaultZone: string, now: number): Promise<When> {
  const delay = DELAY_AS_DAY.test(text) ? undefined : matchDelay(text);
  const phrase = delay ?? matchRecurrence(text) ?? matchDayAndTime(text);
  if (!phrase) throw notATime();

  const { zone, rest, unclear } = splitAfter(phrase, text);
  const timezone = zone ?? defaultZone;
  if (!isTimeZone(timezone)) {
    throw timeError(`There is no time zone ${timezone}.`, "Use a name such as `Europe/Berlin` or `UTC`.");
  }
  if (unclear) {
    const reordered = await parseWithDayLast(text, phrase, defaultZone, now);
    if (reordered) return reordered;
    throw timeError(
      `Is “${unclear}” part of the time?`,
      "If it is, write the day first and the time zone last, like `tomorrow 07:30 America/Los_Angeles`. A cron expression has five fields. If it is part of the prompt, put `:` after the time.",
    );
  }
  const time = await phrase.resolve(timezone, now);
  if (!time) throw notATime();
  if (time.dueAt === undefined) throw timeError(`That time is in the past, or never comes, in ${timezone}.`);
  return { dueAt: time.dueAt, cron: time.cron, timezone, rest };
}

function splitAfter(phrase: TimePhrase, text: string): { zone?: string; rest: string; unclear?: string } {
  const afterTime = text.slice(phrase.length);
  const [zoneText = "", zone] = ZONE.exec(afterTime) ?? [];
  const afterZone = afterTime.slice(zoneText.length);
  const separator = SEPARATOR.exec(afterZone);
  if (!separator) throw notATime();
  const rest = afterZone.slice(separator[0].length);
  if (separator[1]) return { zone, rest };

  const patterns = [...UNCLEAR_AFTER_ANY_TIME];
  if (phrase.unclearAfter && !zone) patterns.push(phrase.unclearAfter);
  const unclear = patterns.map((pattern) => pattern.exec(rest.trimEnd())?.[0]).find(Boolean);
  return { zone, rest, unclear };
}

/** A day may follow the time of day if a colon shows where the prompt begins. */
async function parseWithDayLast(
  text: string,
  { length }: TimePhrase,
  defaultZone: string,
  now: number,
): Promise<When | undefined> {
  const day = DAY_BEFORE_COLON.exec(text.slice(length));
  if (!day) return undefined;
  const time = `${day[1]} ${text.slice(0, length)}`;
  const reordered = time + text.slice(length + day[0].length);
  if (matchDayAndTime(reordered)?.length !== time.length) return undefined;
  if (matchDelay(reordered) && !DELAY_AS_DAY.test(reordered)) return undefined;
  try {
    return await parseWhen(reordered, defaultZone, now);
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}

function notATime(): UserError {
  return timeError("That does not begin with a time that Farhand can read.");
}
