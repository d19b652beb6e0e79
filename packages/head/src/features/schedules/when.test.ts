import fc from "fast-check";
import { expect, it } from "vitest";
import { UserError } from "../../lib/errors.ts";
import { describeCron } from "./recurrence.ts";
import { parseWhen } from "./when.ts";

/** A Friday, and already Saturday in Berlin, where the clocks go forward on Sunday. */
const NOW = Date.parse("2027-03-26T23:30Z");
const read = (text: string) => parseWhen(text, "Europe/Berlin", NOW);

it.each([
  ["in 2h", "2027-03-27T01:30"],
  ["In 1 hour 30 minutes,", "2027-03-27T01:00"],
  ["in an hour and 30 minutes", "2027-03-27T01:00"],
  ["in 1h30", "2027-03-27T01:00"],
  ["7:30 p.m.", "2027-03-27T18:30"],
  ["on Monday 9:00", "2027-03-29T07:00"],
  ["every Sunday at 9am", "2027-03-28T07:00", "0 9 * * 0"],
  ["every 20 min:", "2027-03-26T23:40", "*/20 * * * *"],
  ["07:30", "2027-03-27T06:30"],
  ["at 12am:", "2027-03-27T23:00"],
  ["today 7.15 PM", "2027-03-27T18:15"],
  ["Tomorrow at 7:30", "2027-03-28T05:30"],
  ["tomorrow 7:30 UTC", "2027-03-27T07:30"],
  ["2029-01-31 07:30 America/New_York", "2029-01-31T12:30"],
  ["daily 9:05", "2027-03-27T08:05", "5 9 * * *"],
  ["weekdays 9am", "2027-03-29T07:00", "0 9 * * 1-5"],
  ["“*/20 2 * * mon-fri”:", "2027-03-29T00:00", "*/20 2 * * mon-fri"],
  ["@hourly:", "2027-03-27T00:00", "@hourly"],
  ["tomorrow at 9", "2027-03-28T07:00"],
  ["noon", "2027-03-27T11:00"],
  ["at midnight", "2027-03-27T23:00"],
  ["tonight at 9", "2027-03-27T20:00"],
  ["tomorrow evening at 7:30", "2027-03-28T17:30"],
  ["next friday 9am", "2027-04-02T07:00"],
  ["Fri at 17", "2027-04-02T15:00"],
  ["31 Jan 9am", "2028-01-31T08:00"],
  ["on April 2nd at noon Asia/Tokyo", "2027-04-02T03:00"],
  ["9am on Friday:", "2027-04-02T07:00"],
  ["noon tomorrow UTC:", "2027-03-27T12:00"],
  ["in 2 weeks:", "2027-04-09T22:30"],
  ["in a month,", "2027-04-26T22:30"],
  ["in half an hour:", "2027-03-27T00:00"],
  ["in two days:", "2027-03-28T23:30"],
  ["in 2 days at 9am", "2027-03-29T07:00"],
  ["every weekday at noon", "2027-03-29T10:00", "0 12 * * 1-5"],
  ["every morning at 8", "2027-03-27T07:00", "0 8 * * *"],
])("reads %s", async (when, due, cron?: string) => {
  expect(await read(`${when} 5 days of logs:\nsum up`)).toEqual({
    timezone: expect.any(String),
    dueAt: Date.parse(`${due}Z`),
    cron,
    rest: "5 days of logs:\nsum up",
  });
});

it.each([
  ["25:00 x", /no such time/],
  ["2020-01-01 07:00 x", /past/],
  ["2027-02-30 07:00 x", /no such date/],
  ["61 * * * * x", /not a valid cron expression/],
  ["07:00 Europe/Atlantis x", /no time zone/],
  ["9am next friday x", /“next friday” part of the time/],
  ["in 3 days at noon x", /“at noon” part of the time/],
  ["07:30 daily x", /“daily” part of the time/],
  ["9am on Friday x", /“on Friday” part/],
  ["in 2 hours at 9am x", /“at 9am” part/],
  ["9am Berlin time x", /“Berlin time” part/],
  ["7:30 in the evening x", /“in the evening” part/],
  ["9am PST x", /“PST” part/],
  ["0 0 9 * * 1 x", /“1” part/],
  ["in 2 weeks 3 days x", /“3 days” part/],
  ["noon next friday x", /“next friday” part/],
  ["tomorrow at 9 30 x", /“30” part/],
  ["tomorrow at 3 x", /not clear/],
  ["at 9 x", /not clear/],
  ["tonight at 1 x", /not clear/],
  ["friday at midnight x", /start or the end/],
  ["01/02 9am x", /not a clear date/],
  ["Monday 2 April 9am x", /does not match/],
  ["last friday 9am x", /past/],
  ["tomorrow x", /does not begin with a time/],
  ["tomorrow check the 9am run", /does not begin with a time/],
  ["next week 9am x", /does not begin with a time/],
  ["in a few days x", /does not begin with a time/],
])("refuses %s", (text, why) => expect(read(text)).rejects.toThrow(why));

it.each(["March report", "morning summary", "second run", "sun and moon", "Friday's results", "now compare"])(
  "leaves the prompt %j whole",
  async (prompt) => {
    for (const when of ["tomorrow at 9", "noon", "in 2 weeks", "next friday 9am", "in 2h"]) {
      expect(await read(`${when} ${prompt}`)).toEqual({ ...(await read(`${when} x`)), rest: prompt });
    }
  },
);

it.each([
  ["0 */6 * * *", "Every 6 hours"],
  ["*/30 * * * *", "Every 30 minutes"],
  ["@hourly", "Every hour"],
  ["5 9 * * 1-5", "Weekdays at 09:05"],
  ["*/7 * * * *", undefined],
])("describes %s as %s", (cron, words) => expect(describeCron(cron)).toBe(words));

it("returns a future time or a user error for any words", async () => {
  const words = [
    "in",
    "0",
    "2",
    "31",
    "*",
    "*/0",
    "1-5",
    "7:30",
    "99:99",
    "h",
    "pm",
    "daily",
    "tomorrow",
    "2027-13-45",
    "UTC",
    "@x",
    "L",
    "at",
    "noon",
    "weeks",
    "next",
    "friday",
  ];
  await fc.assert(
    fc.asyncProperty(fc.array(fc.constantFrom(...words), { maxLength: 7 }), async (picked) => {
      try {
        return (await read(picked.join(" "))).dueAt >= NOW;
      } catch (error) {
        return error instanceof UserError;
      }
    }),
  );
});
