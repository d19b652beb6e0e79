import type { Mode } from "@farhand/protocol";

/** Anyone may have written these words. */
export interface Issue {
  readonly title: string;
  /** The description, and the comments on it. */
  readonly text: string;
  /** For a pull request, the git ref that holds its commits. */
  readonly changesAt?: string;
}

/** Reads issues and opens pull requests. An issue's id, such as `owner/repo#12`, is also the id of its chat. */
export interface IssueTracker {
  readonly maxMode: Mode;
  /** The checkout of the issue's repository. Throws for one that is not served. */
  projectOf(issue: string): { readonly machine: string; readonly path: string };
  read(issue: string): Promise<Issue>;
  /** Opens a pull request in the issue's repository, or finds the branch's. Returns its address. */
  propose(issue: string, request: Readonly<Record<"branch" | "base" | "title" | "body", string>>): Promise<string>;
}
