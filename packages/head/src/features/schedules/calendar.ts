import type { ParsedComponents } from "chrono-node";
import { nextTime } from "../../lib/cron.ts";
import { timeError } from "./time-errors.ts";

// chrono-node computes in the time zone of this process. So it is only asked for calendar dates and for lengths of
// time, and the moment in the schedule's own zone comes from a cron pattern.

export interface CalendarDate {
  /** Without a year, it is the next such date. */
  readonly year?: number;
  readonly month: number;
  readonly day: number;
}

export interface ClockTime {
  readonly hour: number;
  readonly minute: number;
}

/** The days on which a time may fall: one date, or the weekday field of a cron expression. */
export type Days = CalendarDate | { readonly weekdays: string };

/** chrono-node would pick a number or a day for these. */
const VAGUE = /\b(?:few|couple|several|weekends?|weekdays?)\b|~|^(?:next|this) (?:week|month|year)$/i;
/** For example `01/02` or `1.2.2027`, which is January in some countries and February in others. */
const NUMERIC_DATE = /(?<![\d/.-])(\d\d?)[/.-](\d\d?)\b/;
/** For example `friday` or `on Fri`, but not `next friday`. */
const PLAIN_WEEKDAY = /^(?:on )?[a-z]+$/i;

/** Reads words such as `tomorrow`, `next friday`, `31 Jan` or `in 2 weeks`. Returns nothing unless they name one day. */
export async function parseDay(phrase: string, timezone: string, now: number): Promise<Days | undefined> {
  if (NUMERIC_DATE.test(phrase)) {
    throw timeError(`“${phrase}” is not a clear date.`, "Write the date like `2027-01-31` or `31 Jan`.");
  }
  const { year, month, day } = wallClock(now, timezone);
  const parsed = await parseWhole(phrase, new Date(year, month - 1, day, 12));
  if (!parsed || parsed.isCertain("hour")) return undefined;
  const date = parsed.date();
  const found = { year: date.getFullYear(), month: date.getMonth() + 1, day: date.getDate() };
  if (/^in /i.test(phrase)) {
    // A month after 31 January overflows into March.
    if (/month|year/i.test(phrase) && found.day !== day) {
      throw timeError(`That month has no day ${day}.`, "Write the date like `2027-01-31 07:30`.");
    }
    return parsed.tags().has("result/relativeDate") ? found : undefined;
  }
  if (!parsed.isCertain("day")) {
    if (!parsed.isCertain("weekday")) return undefined;
    return PLAIN_WEEKDAY.test(phrase) ? { weekdays: String(parsed.get("weekday")) } : found;
  }
  // Without a year chrono-node picks the nearest such date, which may be in the past.
  const isPast = found.month * 100 + found.day < month * 100 + day;
  const nextYear = isPast ? year + 1 : year;
  const fullYear = parsed.isCertain("year") ? found.year : nextYear;
  if (
    parsed.isCertain("weekday") &&
    parsed.get("weekday") !== new Date(fullYear, found.month - 1, found.day).getDay()
  ) {
    throw timeError(`In “${phrase}”, the day of the week does not match the date.`, "Write only one of them.");
  }
  return parsed.isCertain("year") ? found : { month: found.month, day: found.day };
}

/** Reads words such as `in half an hour` or `in two days`, as milliseconds. */
export async function parseDuration(phrase: string): Promise<number | undefined> {
  const reference = new Date(2001, 0, 1, 12);
  const date = (await parseWhole(phrase, reference))?.date();
  if (!date) return undefined;
  const clockChangeMs = (date.getTimezoneOffset() - reference.getTimezoneOffset()) * 60_000;
  return date.getTime() - reference.getTime() - clockChangeMs;
}

export function toCron(days: Days, { hour, minute }: ClockTime): string {
  if ("weekdays" in days) return `${minute} ${hour} * * ${days.weekdays}`;
  return `0 ${minute} ${hour} ${days.day} ${days.month} * ${days.year ?? "*"}`;
}

/** Returns nothing if that time is in the past. */
export function nextOccurrence(days: Days, time: ClockTime, timezone: string, now: number): number | undefined {
  try {
    return nextTime(toCron(days, time), timezone, now);
  } catch {
    throw timeError("There is no such time.");
  }
}

/** What a calendar and a clock show in that zone. */
export function wallClock(time: number, timeZone: string): Required<CalendarDate> & ClockTime {
  // The Swedish format is `2027-01-31 07:30:00`.
  const fields = new Date(time).toLocaleString("sv", { timeZone }).split(/\D/).map(Number);
  const [year = 0, month = 0, day = 0, hour = 0, minute = 0] = fields;
  return { year, month, day, hour, minute };
}

/** chrono-node finds dates anywhere in a text. Here all of the phrase must be one date, or part of it would be lost. */
async function parseWhole(phrase: string, reference: Date): Promise<ParsedComponents | undefined> {
  if (VAGUE.test(phrase)) return undefined;
  const { casual } = await import("chrono-node/en");
  const [result] = casual.parse(phrase, reference);
  if (!result || result.end) return undefined;
  const before = phrase.slice(0, result.index);
  const after = phrase.slice(result.index + result.text.length);
  return /^(?:on )?(?:the )?$/i.test(before) && after === "" ? result.start : undefined;
}
