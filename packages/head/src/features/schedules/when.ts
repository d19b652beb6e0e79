import { nextTime } from "../../lib/cron.ts";
import { UserError } from "../../lib/errors.ts";
import { isTimeZone } from "../../lib/time-zone.ts";

export interface When {
  readonly dueAt: number;
  readonly cron?: string;
  readonly timezone: string;
}

export const EXAMPLES =
  "`in 2h`, `07:30`, `tomorrow 7:30`, `2027-01-31 07:30`, `daily 07:30`, `every monday 9am`, `every 30m` or `0 9 * * 1`";

const DAY_MS = 86_400_000;
/** From the largest down, so that a prompt may begin with "5 days". */
const UNITS = { "d|days?": DAY_MS, "h|hrs?|hours?": 3_600_000, "m|mins?|minutes?": 60_000, "s|secs?|seconds?": 1000 };
const SPANS = Object.keys(UNITS).map((names) => `(?:(?: and)? ?(\\d+(?:\\.\\d+)?) ?(?:${names})(?![a-z]))?`);
const DELAY = new RegExp(`^in${SPANS.join("")}(?<!^in)`, "i");
const WEEKDAYS = ["Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"];
const DAY = `today|tomorrow|daily|every day|weekdays|(?:every |on )?(?:${WEEKDAYS.join("|")})|\\d{4}-\\d\\d-\\d\\d`;
const HALF = "[ap]\\.?m\\b\\.?";
const CLOCK = new RegExp(
  `^(?:(?<day>${DAY})[ T])?(?:at )?(?<hour>\\d{1,2})(?:[:.](?<minute>\\d\\d)|(?= ?${HALF}))(?: ?(?<half>${HALF}))?`,
  "i",
);
const NAMED = "sun|mon|tue|wed|thu|fri|sat|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec";
const CRON = new RegExp(`^(?:cron )?["'“‘]?(@[a-z]+|[\\d*][\\d*,/-]*(?: +(?:[\\d*,/#?L-]|${NAMED})+){4})["'”’]?`, "i");
const ZONE = /^ +(UTC|(?:Africa|America|Antarctica|Asia|Atlantic|Australia|Europe|Indian|Pacific|Etc)\/[\w/+-]+)/i;
/** More of the time, where it is not read. Taken for the prompt, it would leave the wrong time scheduled. */
const MORE_TIME = [
  new RegExp(
    `^(?:${DAY}|every|(?:at|and) \\d\\S*|in the (?:morning|afternoon|evening)|at night|(?:--|—)tz)(?![\\w'’])`,
    "i",
  ),
  /^(?:[A-Z]{1,3}[SDE]T|GMT|US\/\w+|[A-Z]\w+ time)\b/,
];

/** Splits a time, with its zone if one follows, from the words after it. */
export function readWhen(typed: string, usualZone: string, now: number): When & { rest: string } {
  const text = respell(typed);
  const [delay, clock, cron] = [DELAY, CLOCK, CRON].map((form) => form.exec(text));
  const after = text.slice((delay ?? clock ?? cron)?.[0].trimEnd().length);
  const [zoneText = "", named] = ZONE.exec(after) ?? [];
  const [, rest] = /^[:,]?(?:\s+|$)(.*)/s.exec(after.slice(zoneText.length)) ?? [];
  if (/^every \d+ ?[mh]/i.test(text)) {
    throw refusal("An interval has to divide the hour or the day evenly, as 15m and 6h do.");
  }
  if (!(delay ?? clock ?? cron) || rest === undefined) {
    throw refusal("That does not begin with a time that Farhand can read.");
  }
  const [stray] =
    MORE_TIME.map((form) => form.exec(rest)).find(Boolean) ??
    ((cron && !zoneText && /^[\d*?][\d*,/-]*(?= )/.exec(after.trim())) || []);
  if (stray && !/^[:,]/.test(after.slice(zoneText.length))) {
    const next =
      "Write it like `daily 07:30 America/Los_Angeles`, or as five cron fields. If the prompt begins there, put `:` after the time.";
    throw new UserError("bad_arguments", { message: `Is “${stray}” part of the time?`, next });
  }
  const timezone = readZone(named ?? usualZone);
  if (delay) {
    const ms = Object.values(UNITS).reduce((sum, unitMs, index) => sum + Number(delay[index + 1] ?? 0) * unitMs, 0);
    if (ms > 3650 * DAY_MS) throw refusal("That is too far off.");
    return { dueAt: Math.round(now + ms), timezone, rest };
  }
  const { pattern, repeats } = clock
    ? patternOf(clock.groups ?? {}, timezone, now)
    : { pattern: cron?.[1] ?? "", repeats: true };
  let dueAt: number | undefined;
  try {
    dueAt = nextTime(pattern, timezone, now);
  } catch (error) {
    throw refusal(
      clock ? "There is no such time." : `That is no cron expression: ${String(error).replace(/^.*: /, "")}.`,
    );
  }
  if (dueAt === undefined) throw refusal(`That time is past, or never comes, in ${timezone}.`);
  return { dueAt, cron: repeats ? pattern : undefined, timezone, rest };
}

/** A simple expression in words, or nothing for any other. */
export function showCron(cron: string): string | undefined {
  const [, minute = "", hour = "", days] = /^(\d+) (\d+) \* \* (\*|1-5|[0-6])$/.exec(cron) ?? [];
  const often = days === "*" ? "Daily" : days === "1-5" ? "Weekdays" : `Every ${WEEKDAYS[Number(days)]}`;
  return days && `${often} at ${hour.padStart(2, "0")}:${minute.padStart(2, "0")}`;
}

/** Turns other ways to say it into one of the forms above. An interval must divide the hour or the day. */
function respell(text: string): string {
  return text
    .replace(/^in an? (?=minute|hour|day)/i, "in 1 ")
    .replace(/^in (\d+)h(\d\d)\b/i, "in $1h $2m")
    .replace(/^(hourly|every hour)\b/i, "@hourly")
    .replace(/^every (1|2|3|4|5|6|10|12|15|20|30) ?m(?:in(?:ute)?s?)?\b/i, "*/$1 * * * *")
    .replace(/^every (1|2|3|4|6|8|12) ?h(?:(?:ou)?rs?)?\b/i, "0 */$1 * * *");
}

function readZone(name: string): string {
  if (isTimeZone(name)) return name;
  throw new UserError("bad_arguments", {
    message: `There is no time zone ${name}.`,
    next: "Name one such as `Europe/Berlin` or `UTC`.",
  });
}

function patternOf(
  { day = "", hour, minute = "00", half }: Record<string, string | undefined>,
  timeZone: string,
  now: number,
): { pattern: string; repeats: boolean } {
  const hours = half && Number(hour) <= 12 ? (Number(hour) % 12) + (/^p/i.test(half) ? 12 : 0) : Number(hour);
  const word = day.toLowerCase();
  const weekday = WEEKDAYS.findIndex((name) => word.endsWith(name.toLowerCase()));
  if (weekday >= 0) return { pattern: `${Number(minute)} ${hours} * * ${weekday}`, repeats: word.startsWith("every") };
  if (!/^(to|\d)/.test(word)) {
    return { pattern: `${Number(minute)} ${hours} * * ${word === "weekdays" ? "1-5" : "*"}`, repeats: word !== "" };
  }
  const today = Date.parse(new Date(now).toLocaleDateString("sv", { timeZone }));
  const [year, month, date] = (
    /^\d/.test(word) ? word : new Date(today + (word === "today" ? 0 : DAY_MS)).toISOString()
  ).split(/[-T]/);
  return { pattern: `0 ${Number(minute)} ${hours} ${Number(date)} ${Number(month)} * ${year}`, repeats: false };
}

function refusal(message: string): UserError {
  return new UserError("bad_arguments", { message, next: `Begin with ${EXAMPLES}, and then write the prompt.` });
}
