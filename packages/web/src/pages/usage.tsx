import { type ReactNode, useState } from "react";
import { compactNumber, dollars, type Feeds, type UsageRow } from "../head.ts";
import { Empty, Page, Section } from "../parts/layout.tsx";

const COLOURS = 6;
const HALF_DAY_MS = 12 * 60 * 60 * 1000;
const PERIODS = [
  { title: "Today", length: 1 },
  { title: "7 days", length: 7 },
  { title: "30 days", length: 30 },
];

const tokensOf = (rows: readonly UsageRow[]): number => rows.reduce((sum, { tokens }) => sum + tokens, 0);
const costOf = (rows: readonly UsageRow[]): number => rows.reduce((sum, { costUsd = 0 }) => sum + costUsd, 0);
/** Uses the day's noon, because a change to or from summer time can move its start into the day before. */
const dayName = (day = 0): string =>
  new Date(day + HALF_DAY_MS).toLocaleDateString(undefined, { month: "short", day: "numeric" });

function formatCost(rows: readonly UsageRow[]): string {
  if (rows.length > 0 && rows.every(({ costUsd }) => costUsd === undefined)) return "unknown";
  return dollars(costOf(rows)) + (rows.some(({ hasUnknownCost }) => hasUnknownCost) ? " +" : "");
}

export function UsagePage({ usage }: Partial<Pick<Feeds, "usage">>): ReactNode {
  const [showsCost, setShowsCost] = useState(false);
  if (!usage?.spent.length) {
    return <Page title="Usage">{usage && <Empty>No agent has used any tokens in the last 30 days.</Empty>}</Page>;
  }
  const { days, spent } = usage;
  const measure = showsCost ? costOf : tokensOf;
  const toggle = (
    <div className="tabs">
      {[false, true].map((each) => (
        <button key={String(each)} type="button" aria-pressed={each === showsCost} onClick={() => setShowsCost(each)}>
          {each ? "Cost" : "Tokens"}
        </button>
      ))}
    </div>
  );
  return (
    <Page title="Usage" aside={toggle}>
      <div className="totals">
        {PERIODS.map(({ title, length }) => {
          const rows = spent.filter(({ day }) => days.slice(-length).includes(day));
          const money = formatCost(rows);
          const tokens = compactNumber(tokensOf(rows));
          return (
            <div key={title} className="card">
              <small>{title}</small>
              <strong>{showsCost ? money : tokens}</strong>
              <small>{showsCost ? `${tokens} tokens` : money}</small>
            </div>
          );
        })}
      </div>
      <Section title="By day">
        <DailyChart days={days} spent={spent} measure={measure} format={showsCost ? dollars : compactNumber} />
      </Section>
      <div className="grid wide">
        <Section title="By machine">
          <Shares spent={spent} measure={measure} field="machine" />
        </Section>
        <Section title="By agent">
          <Shares spent={spent} measure={measure} field="cli" />
        </Section>
      </div>
      <small>The agents report these numbers. A + means that the cost of some turns is unknown.</small>
    </Page>
  );
}

interface ChartProps {
  spent: readonly UsageRow[];
  measure(rows: readonly UsageRow[]): number;
}

function DailyChart({
  days,
  spent,
  measure,
  format,
}: ChartProps & { days: number[]; format(amount: number): string }): ReactNode {
  const agents = [...new Set(spent.map(({ cli }) => cli))].sort();
  const byDay = days.map((day) => ({ day, rows: spent.filter((each) => each.day === day) }));
  const maximum = Math.max(...byDay.map(({ rows }) => measure(rows)));
  return (
    <figure className="card">
      <small>{format(maximum)}</small>
      <div className="columns">
        {byDay.map(({ day, rows }) => {
          const label = `${dayName(day)}: ${format(measure(rows))}`;
          return (
            <div key={day} role="img" aria-label={label} title={label}>
              {agents.map((agent, index) => (
                <span
                  key={agent}
                  className={`series-${index % COLOURS}`}
                  style={{ height: `${(100 * measure(rows.filter(({ cli }) => cli === agent))) / (maximum || 1)}%` }}
                />
              ))}
            </div>
          );
        })}
      </div>
      <div className="axis">
        {[days[0], days[15], days.at(-1)].map((day) => (
          <small key={day}>{dayName(day)}</small>
        ))}
      </div>
      <figcaption className="legend">
        {agents.map((agent, index) => (
          <small key={agent} className={`series-${index % COLOURS}`}>
            {agent}
          </small>
        ))}
      </figcaption>
    </figure>
  );
}

function Shares({ spent, measure, field }: ChartProps & { field: "machine" | "cli" }): ReactNode {
  const shares = [...new Set(spent.map((each) => each[field]))]
    .map((name) => ({ name, rows: spent.filter((each) => each[field] === name) }))
    .sort((a, b) => measure(b.rows) - measure(a.rows));
  return (
    <div className="card">
      {shares.map(({ name, rows }) => (
        <div key={name} className="share">
          <span className="clipped">{name}</span>
          <small>
            {compactNumber(tokensOf(rows))} tokens · {formatCost(rows)}
          </small>
          <progress aria-label={`Share of ${name}`} value={measure(rows)} max={measure(spent) || 1} />
        </div>
      ))}
    </div>
  );
}
