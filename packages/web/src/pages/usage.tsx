import { type ReactNode, useState } from "react";
import { dollars, type Feeds, rounded, type UsageRow } from "../head.ts";
import { Empty, Page, Section } from "../parts/layout.tsx";

const COLOURS = 6;
const tokensOf = (parts: readonly UsageRow[]): number => parts.reduce((sum, { tokens }) => sum + tokens, 0);
const costOf = (parts: readonly UsageRow[]): number => parts.reduce((sum, { costUsd = 0 }) => sum + costUsd, 0);
const dayName = (day = 0): string =>
  new Date(day + 12 * 3_600_000).toLocaleDateString(undefined, { month: "short", day: "numeric" });

function moneyOf(parts: readonly UsageRow[]): string {
  if (parts.length > 0 && parts.every(({ costUsd }) => costUsd === undefined)) return "unknown";
  return dollars(costOf(parts)) + (parts.some(({ hasUnknownCost }) => hasUnknownCost) ? " +" : "");
}

export function UsagePage({ usage }: Partial<Pick<Feeds, "usage">>): ReactNode {
  const [isMoney, setMoney] = useState(false);
  if (!usage?.spent.length) {
    return <Page title="Usage">{usage && <Empty>No agent has used any tokens in the last 30 days.</Empty>}</Page>;
  }
  const { days, spent } = usage;
  const measure = isMoney ? costOf : tokensOf;
  const toggle = (
    <div className="tabs">
      {[false, true].map((each) => (
        <button key={String(each)} type="button" aria-pressed={each === isMoney} onClick={() => setMoney(each)}>
          {each ? "Cost" : "Tokens"}
        </button>
      ))}
    </div>
  );
  return (
    <Page title="Usage" aside={toggle}>
      <div className="totals">
        {(
          [
            ["Today", 1],
            ["7 days", 7],
            ["30 days", 30],
          ] as const
        ).map(([title, length]) => {
          const parts = spent.filter(({ day }) => days.slice(-length).includes(day));
          const money = moneyOf(parts);
          const tokens = rounded(tokensOf(parts));
          return (
            <div key={title} className="card">
              <small>{title}</small>
              <strong>{isMoney ? money : tokens}</strong>
              <small>{isMoney ? `${tokens} tokens` : money}</small>
            </div>
          );
        })}
      </div>
      <Section title="By day">
        <Days {...{ days, spent, measure }} print={isMoney ? dollars : rounded} />
      </Section>
      <div className="grid wide">
        <Section title="By machine">
          <Shares {...{ spent, measure }} field="machine" />
        </Section>
        <Section title="By agent">
          <Shares {...{ spent, measure }} field="cli" />
        </Section>
      </div>
      <small>The figures are the agents' own. A + stands for turns whose agent named no cost.</small>
    </Page>
  );
}

interface Chart {
  spent: readonly UsageRow[];
  measure(parts: readonly UsageRow[]): number;
}

function Days({ days, spent, measure, print }: Chart & { days: number[]; print(amount: number): string }): ReactNode {
  const agents = [...new Set(spent.map(({ cli }) => cli))].sort();
  const byDay = days.map((day) => ({ day, parts: spent.filter((each) => each.day === day) }));
  const most = Math.max(...byDay.map(({ parts }) => measure(parts)));
  return (
    <figure className="card">
      <small>{print(most)}</small>
      <div className="columns">
        {byDay.map(({ day, parts }) => {
          const words = `${dayName(day)}: ${print(measure(parts))}`;
          return (
            <div key={day} role="img" aria-label={words} title={words}>
              {agents.map((agent, index) => (
                <span
                  key={agent}
                  className={`series-${index % COLOURS}`}
                  style={{ height: `${(100 * measure(parts.filter(({ cli }) => cli === agent))) / (most || 1)}%` }}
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

function Shares({ spent, measure, field }: Chart & { field: "machine" | "cli" }): ReactNode {
  const shares = [...new Set(spent.map((each) => each[field]))]
    .map((name) => ({ name, parts: spent.filter((each) => each[field] === name) }))
    .sort((a, b) => measure(b.parts) - measure(a.parts));
  return (
    <div className="card">
      {shares.map(({ name, parts }) => (
        <div key={name} className="share">
          <span className="clipped">{name}</span>
          <small>
            {rounded(tokensOf(parts))} tokens · {moneyOf(parts)}
          </small>
          <progress aria-label={`Share of ${name}`} value={measure(parts)} max={measure(spent) || 1} />
        </div>
      ))}
    </div>
  );
}
