import { Cron } from "croner";

/** Returns nothing if the pattern never matches again. Throws if it is not valid. */
export function nextTime(pattern: string, timezone: string, after: number): number | undefined {
  return new Cron(pattern, { timezone }).nextRun(new Date(after))?.getTime();
}

export function isCronExpression(pattern: string): boolean {
  try {
    nextTime(pattern, "UTC", Date.now());
    return true;
  } catch {
    return false;
  }
}

/** For example `Sun 31 Jan, 07:30 Europe/Berlin`. */
export function showTime(time: number, timeZone: string): string {
  const parts = { weekday: "short", day: "numeric", month: "short", hour: "2-digit", minute: "2-digit" } as const;
  return `${new Date(time).toLocaleString("en-GB", { ...parts, timeZone })} ${timeZone}`;
}
