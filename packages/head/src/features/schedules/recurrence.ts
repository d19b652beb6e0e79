import { nextTime } from "../../lib/cron.ts";
import { timeError } from "./time-errors.ts";
import type { TimePhrase } from "./time-phrase.ts";

export const WEEKDAYS = ["Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"];

const HOURLY = /^(?:hourly|every hour)\b/i;
/** For example `every 30m` or `every 6 hours`. */
const INTERVAL = /^every (?<count>\d+) ?(?:(?<minutes>m(?:in(?:ute)?s?)?)|h(?:(?:ou)?rs?)?)\b/i;
const CRON_NAMES = "sun|mon|tue|wed|thu|fri|sat|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec";
/** For example `0 9 * * mon-fri`, `cron "0 9 * * 1"` or `@daily`. */
const CRON = new RegExp(
  `^(?:cron )?["'“‘]?(@[a-z]+|[\\d*][\\d*,/-]*(?: +(?:[\\d*,/#?L-]|${CRON_NAMES})+){4})["'”’]?`,
  "i",
);
/** Some tools write six fields, with the seconds first. */
const SIXTH_FIELD = /^[\d*?][\d*,/-]*(?= )/;

/** Matches an interval or a cron expression. */
export function matchRecurrence(text: string): TimePhrase | undefined {
  const hourly = HOURLY.exec(text);
  if (hourly) return cronPhrase(hourly[0], "@hourly");
  const interval = INTERVAL.exec(text);
  if (interval) {
    return cronPhrase(interval[0], intervalToCron(Number(interval.groups?.count), Boolean(interval.groups?.minutes)));
  }
  const cron = CRON.exec(text);
  return cron ? cronPhrase(cron[0], cron[1] ?? "") : undefined;
}

/** Says a simple cron expression in words. Returns nothing for any other. */
export function describeCron(cron: string): string | undefined {
  if (cron === "@hourly") return "Every hour";
  const minutes = Number(/^\*\/(\d+) \* \* \* \*$/.exec(cron)?.[1]);
  if (60 % minutes === 0) return minutes === 1 ? "Every minute" : `Every ${minutes} minutes`;
  const hours = Number(/^0 \*\/(\d+) \* \* \*$/.exec(cron)?.[1]);
  if (24 % hours === 0) return hours === 1 ? "Every hour" : `Every ${hours} hours`;

  const [, minute = "", hour = "", days] = /^(\d+) (\d+) \* \* (\*|1-5|[0-6])$/.exec(cron) ?? [];
  if (days === undefined) return undefined;
  const time = `${hour.padStart(2, "0")}:${minute.padStart(2, "0")}`;
  if (days === "*") return `Daily at ${time}`;
  return days === "1-5" ? `Weekdays at ${time}` : `Every ${WEEKDAYS[Number(days)]} at ${time}`;
}

/** Cron starts counting again each hour or day, so any other interval would leave one shorter gap. */
function intervalToCron(count: number, isMinutes: boolean): string {
  const period = isMinutes ? 60 : 24;
  if (count === period) {
    throw timeError("That interval is too long for its unit.", "Write `every 1h`, or a time such as `daily 07:30`.");
  }
  if (period % count !== 0) throw timeError("An interval must divide the hour or the day evenly, like 15m or 6h.");
  return isMinutes ? `*/${count} * * * *` : `0 */${count} * * *`;
}

function cronPhrase(written: string, cron: string): TimePhrase {
  return {
    length: written.length,
    unclearAfter: SIXTH_FIELD,
    async resolve(timezone, now) {
      try {
        return { dueAt: nextTime(cron, timezone, now), cron };
      } catch (error) {
        throw timeError(`That is not a valid cron expression: ${String(error).replace(/^.*: /, "")}.`);
      }
    },
  };
}
