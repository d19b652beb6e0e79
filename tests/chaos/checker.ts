// Judges by what the people saw and what the agent heard, and by nothing that Farhand keeps.

export interface Prompt {
  readonly name: string;
  readonly words: number;
}

export interface Evidence {
  /** Of one chat, in the order sent. */
  readonly prompts: readonly Prompt[];
  /** The name of each prompt that reached an agent, every time that it did. */
  readonly heard: readonly string[];
  /** What the bot's messages say now. An unconfirmed one may have been sent a second time. */
  readonly shown: readonly { text: string; isUnconfirmed: boolean }[];
  /** How many of a chat's turns the faults that struck may have ended. */
  readonly destructions: number;
}

const WORD = /\bp\d+w\d+\b/g;
const UNDER_WAY = /⏳|It runs after this turn|in line\.|will wait for up to|🔐(?![\s\S]*(Allowed|Withdrawn))/;
const TURN_CUT = /cut short|was killed by|no record of how/;
const RETURNED = /Your message: “(p\d+) /;

const wordsIn = (text: string): string[] => text.match(WORD) ?? [];

export function check({ prompts, heard, shown, destructions }: Evidence) {
  const problems: string[] = [];
  const isRepeated = ({ text, isUnconfirmed }: Evidence["shown"][number], index: number) => {
    if (!isUnconfirmed) return false;
    const [first] = wordsIn(text);
    const later = shown.slice(index + 1);
    if (first) return later.some((other) => wordsIn(other.text)[0] === first);
    return UNDER_WAY.test(text) || (!TURN_CUT.test(text) && later.some((other) => other.text === text));
  };
  const standing = shown.filter((message, index) => !isRepeated(message, index));
  const texts = standing.map(({ text }) => text);
  for (const text of texts.filter((each) => UNDER_WAY.test(each))) {
    problems.push(`still under way: ${text.slice(-200)}`);
  }

  const names = prompts.map(({ name }) => name);
  const ran = heard.filter((name) => names.includes(name));
  if (ran.join() !== names.filter((name) => ran.includes(name)).join()) {
    problems.push(`ran as ${ran}; sent as ${names}`);
  }

  const tally = { whole: 0, cut: 0, returned: 0, repeats: shown.length - standing.length };
  for (const { name, words } of prompts) {
    const isOwn = (word: string) => word.startsWith(`${name}w`);
    const said = texts.flatMap(wordsIn).filter(isOwn);
    const wrong = said.findIndex((word, index) => word !== `${name}w${index}`);
    if (wrong >= 0) problems.push(`${name} has ${said[wrong]} as word ${wrong}`);
    const isDone = texts.findLast((text) => wordsIn(text).some(isOwn))?.includes("✓ Done");
    const isReturned = texts.some((text) => RETURNED.exec(text)?.[1] === name);
    if (isDone && said.length !== words) problems.push(`${name} is done after ${said.length} of ${words} words`);
    if (said.length > 0 && !ran.includes(name)) problems.push(`${name} has a reply, and no agent heard it`);
    if (isReturned && ran.includes(name)) problems.push(`${name} ran, and was handed back`);
    tally[isDone ? "whole" : isReturned ? "returned" : "cut"]++;
  }

  // A cut turn's notice does not name its prompt, so these are counted.
  const notices = standing.filter(({ text }) => TURN_CUT.test(text) && !RETURNED.test(text));
  const certain = notices.filter(({ isUnconfirmed }) => !isUnconfirmed).length;
  if (tally.cut > notices.length || tally.cut < certain) {
    problems.push(`${tally.cut} replies are unfinished, and ${notices.length} are said to be`);
  } else tally.repeats += notices.length - tally.cut;
  if (prompts.length - tally.whole > destructions) {
    problems.push(`${prompts.length - tally.whole} replies were lost, and faults explain ${destructions}`);
  }
  return { problems, tally };
}
