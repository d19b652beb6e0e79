import fc from "fast-check";
import { expect, it } from "vitest";
import { UserError } from "../../lib/errors.ts";
import { readWhen } from "./when.ts";

/** A Friday, and already Saturday in Berlin, where the clocks go forward on Sunday. */
const NOW = Date.parse("2027-03-26T23:30Z");
const read = (text: string) => readWhen(text, "Europe/Berlin", NOW);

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
])("reads %s", (when, due, cron?: string) => {
  expect(read(`${when} 5 days of logs:\nsum up`)).toEqual({
    timezone: expect.any(String),
    dueAt: Date.parse(`${due}Z`),
    cron,
    rest: "5 days of logs:\nsum up",
  });
});

it.each([
  ["25:00 x", /no such time/],
  ["2020-01-01 07:00 x", /past/],
  ["2027-02-30 07:00 x", /never comes/],
  ["61 * * * * x", /no cron expression/],
  ["07:00 Europe/Atlantis x", /no time zone/],
  ["07:30 daily x", /“daily” part of the time/],
  ["9am on Friday x", /“on Friday” part/],
  ["in 2 days at 9am x", /“at 9am” part/],
  ["9am Berlin time x", /“Berlin time” part/],
  ["7:30 in the evening x", /“in the evening” part/],
  ["9am PST x", /“PST” part/],
  ["0 0 9 * * 1 x", /“1” part/],
  ["in 2 weeks x", /does not begin with a time/],
])("refuses %s", (text, why) => expect(() => read(text)).toThrow(why));

it("gives a time to come, or a refusal, for any words", () => {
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
  ];
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...words), { maxLength: 7 }), (picked) => {
      try {
        return read(picked.join(" ")).dueAt >= NOW;
      } catch (error) {
        return error instanceof UserError;
      }
    }),
  );
});
