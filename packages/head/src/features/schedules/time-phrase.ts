/** The time at the start of a text. Where it ends is known first, because the time zone comes after it. */
export interface TimePhrase {
  readonly length: number;
  /** Words that may belong to this phrase or to the prompt, besides those that are unclear after any phrase. */
  readonly unclearAfter?: RegExp;
  /** Returns nothing for words that are not a time after all. `dueAt` is unset if the time never comes. */
  resolve(timezone: string, now: number): Promise<{ dueAt: number | undefined; cron?: string } | undefined>;
}
