import { Cron } from "croner";

export function nextTime(pattern: string, timezone: string, after: number): number | undefined {
  return new Cron(pattern, { timezone }).nextRun(new Date(after))?.getTime();
}

export function showTime(time: number, timeZone: string): string {
  const parts = { weekday: "short", day: "numeric", month: "short", hour: "2-digit", minute: "2-digit" } as const;
  return `${new Date(time).toLocaleString("en-GB", { ...parts, timeZone })} ${timeZone}`;
}
