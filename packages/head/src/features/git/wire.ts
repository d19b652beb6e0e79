import type { ChangedFile } from "@farhand/protocol";

export interface DiffLine {
  /** `@` marks a gap between two hunks. */
  sign: "+" | "-" | " " | "@";
  text: string;
  /** The line's number in the old file. */
  before?: number;
  /** The line's number in the new file. */
  after?: number;
}

/** A session's diff, as the dashboard shows it. */
export interface Changes {
  files: (ChangedFile & { lines: DiffLine[] })[];
  base?: string;
  leftOut: string[];
  isCut: boolean;
}
