import { randomInt } from "node:crypto";

// Short, easy to say, and left alone by autocorrect.
const ADJECTIVES =
  `able agile bold brave brisk calm clear clever cosy deft eager early fair fancy fleet fond gentle glad grand
  happy hardy jolly keen kind lively lucky merry mild neat nimble noble plucky proud quick quiet rapid ready sharp shy
  sleek smart snug steady sunny swift tidy warm wise`.split(/\s+/);
const ANIMALS = `badger bear beaver bison camel crane crow deer dove eagle falcon ferret finch fox gecko goose hare hawk
  heron horse ibis koala lark lemur lion llama lynx marten mole moose newt otter owl panda puffin raven robin seal
  sparrow stork swan tiger trout turtle walrus whale wolf wren`.split(/\s+/);

const TRIES = 50;

export function newSessionName(taken: ReadonlySet<string>): string {
  const pick = (words: string[]): string | undefined => words[randomInt(words.length)];
  for (let tries = 0; ; tries++) {
    const name = `${pick(ADJECTIVES)}-${pick(ANIMALS)}${tries < TRIES ? "" : `-${randomInt(2, tries)}`}`;
    if (!taken.has(name)) return name;
  }
}

/** Undoes what a phone does to a name: capitals, spaces and long dashes. */
export function toSessionName(typed: string): string {
  return typed.toLowerCase().replace(/[\s_–—]+/g, "-");
}
