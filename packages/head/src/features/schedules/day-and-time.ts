import { type ClockTime, type Days, nextOccurrence, parseDay, toCron } from "./calendar.ts";
import { timeError } from "./time-errors.ts";
import type { TimePhrase } from "./time-phrase.ts";

const AM_PM = "[ap]\\.?m\\b\\.?";
/** For example `7:30`, `7.15 PM` or `9am`. A number alone needs `at` or `o'clock`, since a prompt may begin with one. */
const DIGITS = `(?<hour>\\d{1,2})(?:[:.](?<minute>\\d\\d)|(?= ?${AM_PM})| o['’]?clock|(?<=\\bat \\d+)(?!\\w|[:.]\\d))`;
const CLOCK = `(?:at )?(?:(?:12 )?(?<word>noon|midday|midnight)\\b|${DIGITS}(?: ?(?<amPm>${AM_PM}))?)`;
/**
 * For example `9am`, `next friday at noon` or `2027-01-31T07:30`. The day is whatever stands before the first time of
 * day, so chrono-node never sees the prompt.
 */
const DAY_AND_TIME = new RegExp(`^(?:(?<day>\\S+?(?: \\S+?){0,4}?),?(?: |(?<=\\d)T))??${CLOCK}`, "i");
/** For example `tonight`, `this evening` or the end of `tomorrow morning`. */
const PART_OF_DAY = /(?:^| )(?:(?<today>this |to(?=night))|in the |at )?(?<part>morning|afternoon|evening|night)$/i;
const MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*";
/** For example `next friday`, `31 Jan`, the `30` of `at 9 30`, or the `to 10` of `at 9 to 10`. */
const MORE_OF_TIME = new RegExp(
  `^(?:(?:next|this|on) (?:week|month|morning|afternoon|evening|mon|tue|wed|thu|fri|sat|sun|\\w+day)|tonight|(?:on )?(?:the )?(?:${MONTH} \\d+|\\d+\\w* (?:of )?${MONTH})|[0-5]\\d|(?:to|past|or|in|-) \\d+|thirty|fifteen)(?![\\w'’])`,
  "i",
);
const EVERY_DAY = { weekdays: "*" };
/** `at 9` is 09:00, but few people who write `at 3` mean 03:00. */
const EARLIEST_BARE_HOUR = 7;

type Groups = Readonly<Record<string, string | undefined>>;

/** Matches a time of day, with the day or days before it. */
export function matchDayAndTime(text: string): TimePhrase | undefined {
  const match = DAY_AND_TIME.exec(text);
  if (!match) return undefined;
  const groups: Groups = match.groups ?? {};
  const written = groups.day ?? "";
  const partOfDay = PART_OF_DAY.exec(written);
  const dayPhrase = partOfDay?.groups?.today
    ? written.replace(PART_OF_DAY, " today").trim()
    : written.replace(PART_OF_DAY, "");
  return {
    length: match[0].length,
    unclearAfter: groups.minute || groups.amPm ? undefined : MORE_OF_TIME,
    async resolve(timezone, now) {
      const found = await parseDays(dayPhrase, timezone, now);
      if (!found) return undefined;
      const time = readClock(groups, partOfDay?.groups?.part?.toLowerCase());
      const dueAt = nextOccurrence(found.days, time, timezone, now);
      return { dueAt, cron: found.repeats ? toCron(found.days, time) : undefined };
    },
  };
}

async function parseDays(
  phrase: string,
  timezone: string,
  now: number,
): Promise<{ days: Days; repeats: boolean } | undefined> {
  if (phrase === "") return { days: EVERY_DAY, repeats: false };
  if (/^(?:daily|every|every ?day)$/i.test(phrase)) return { days: EVERY_DAY, repeats: true };
  if (/^(?:(?:on )?weekdays|every weekday)$/i.test(phrase)) return { days: { weekdays: "1-5" }, repeats: true };
  const repeated = /^every (.*)/i.exec(phrase)?.[1];
  const days = await parseDay(repeated ?? phrase, timezone, now);
  if (!days && /^\d{4}-\d\d-\d\d$/.test(phrase)) throw timeError(`There is no such date as ${phrase}.`);
  if (!days || (repeated && !("weekdays" in days))) return undefined;
  return { days, repeats: repeated !== undefined };
}

function readClock({ day, word, hour: digits, minute: minutes, amPm }: Groups, partOfDay?: string): ClockTime {
  if (word?.toLowerCase() === "midnight") {
    if (!day || /^(?:daily|every ?day|every night)$/i.test(day)) return { hour: 0, minute: 0 };
    throw timeError("Midnight can be the start or the end of that day.", "Write `00:00` or `23:59` instead.");
  }
  if (word) return { hour: 12, minute: 0 };

  const minute = Number(minutes ?? 0);
  let hour = Number(digits);
  const unclear = (): Error =>
    timeError("It is not clear which time of day you mean.", "Write it like `9am`, `9pm` or `21:00`.");
  if (amPm && hour <= 12) {
    hour = (hour % 12) + (/^p/i.test(amPm) ? 12 : 0);
  } else if (partOfDay && partOfDay !== "morning" && hour < 12) {
    hour += 12;
  } else if (!partOfDay && !minutes && hour >= 1 && hour <= 12 && (!day || hour < EARLIEST_BARE_HOUR)) {
    throw unclear();
  }
  // The hours after midnight belong to the next day, so `tonight at 1` is refused here.
  if (partOfDay && !isInPartOfDay(hour, partOfDay)) throw unclear();
  return { hour, minute };
}

function isInPartOfDay(hour: number, part: string): boolean {
  if (part === "morning") return hour < 12;
  return part === "afternoon" ? hour >= 12 && hour < 19 : hour >= 17;
}
