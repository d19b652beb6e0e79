import type { EventOf } from "@farhand/protocol";
import type { Scope } from "../../db/tables.ts";
import { dollars } from "../../lib/format.ts";

/** What one agent has used on one machine. */
export interface Spending {
  readonly machine: string;
  readonly cli: string;
  /** Includes the tokens read from the cache or written to it. */
  readonly inputTokens: number;
  readonly cachedTokens: number;
  readonly outputTokens: number;
  /** The agent used more tokens than it reported. */
  readonly incomplete: boolean;
  /** The total of the reported costs. Undefined when no turn reported one. */
  readonly costUsd: number | undefined;
  readonly hasUnknownCost: boolean;
}

/** The turns to add up. A turn belongs to the time at which it was sent. */
export type Span =
  { readonly turnId: number } | { readonly sessionId: string } | { readonly since: number; readonly until?: number };

export class Usage {
  constructor(private readonly scope: Scope) {}

  async add(turnId: number, usage: EventOf<"usage">): Promise<void> {
    await this.scope.db
      .insertInto("usage")
      .values({
        turn_id: turnId,
        input_tokens: usage.inputTokens,
        output_tokens: usage.outputTokens,
        cache_read_tokens: usage.cacheReadTokens,
        cache_write_tokens: usage.cacheWriteTokens,
        cost_usd: usage.costUsd ?? null,
        incomplete: Number(usage.incomplete === true),
      })
      .execute();
  }

  async lastCountedTurn(sessionId: string): Promise<number | undefined> {
    const last = await this.scope.db
      .selectFrom("usage")
      .innerJoin("turns", "turns.id", "usage.turn_id")
      .select("turn_id")
      .where("session_id", "=", sessionId)
      .orderBy("turn_id", "desc")
      .limit(1)
      .executeTakeFirst();
    return last?.turn_id;
  }

  /** Returns the totals by machine and agent. Destroyed sessions count too. */
  async within(span: Span): Promise<Spending[]> {
    const rows = await this.scope.db
      .selectFrom("usage")
      .innerJoin("turns", "turns.id", "usage.turn_id")
      .innerJoin("sessions", "sessions.id", "turns.session_id")
      .where((eb) => {
        if ("turnId" in span) return eb("turns.id", "=", span.turnId);
        if ("sessionId" in span) return eb("sessions.id", "=", span.sessionId);
        return eb.between("turns.created_at", span.since, (span.until ?? Number.MAX_SAFE_INTEGER) - 1);
      })
      .select(({ fn }) => [
        "machine",
        "cli",
        fn.sum<number>("input_tokens").as("input"),
        fn.sum<number>("cache_read_tokens").as("read"),
        fn.sum<number>("cache_write_tokens").as("written"),
        fn.sum<number>("output_tokens").as("output"),
        fn.sum<number | null>("cost_usd").as("cost"),
        fn.max("incomplete").as("incomplete"),
        fn.count<number>("cost_usd").as("priced"),
        fn.countAll<number>().as("reports"),
      ])
      .groupBy(["machine", "cli"])
      .orderBy("machine")
      .orderBy("cli")
      .execute();
    return rows.map((row) => ({
      machine: row.machine,
      cli: row.cli,
      inputTokens: row.input + row.read + row.written,
      cachedTokens: row.read,
      outputTokens: row.output,
      incomplete: row.incomplete === 1,
      costUsd: row.cost ?? undefined,
      hasUnknownCost: row.priced < row.reports,
    }));
  }
}

export function describeMoney(parts: readonly Spending[]): string {
  const known = parts.flatMap(({ costUsd }) => costUsd ?? []);
  if (known.length === 0) return "cost unknown";
  const sum = dollars(known.reduce((total, each) => total + each));
  return parts.some(({ hasUnknownCost }) => hasUnknownCost) ? `${sum} + unknown` : sum;
}

declare module "../../db/tables.ts" {
  interface Tables {
    /** One row for each usage report from an agent. */
    usage: {
      turn_id: number;
      /** Excludes the tokens read from the cache or written to it. */
      input_tokens: number;
      output_tokens: number;
      cache_read_tokens: number;
      cache_write_tokens: number;
      /** Null when the agent reported no cost. */
      cost_usd: number | null;
      /** The agent used more tokens than it reported. */
      incomplete: number;
    };
  }
}
