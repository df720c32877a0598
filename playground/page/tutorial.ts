// Finds the exercises in the tutorial's Markdown.
//
// Exercise 3 is a paragraph that starts with `**Exercise 3.**`, and its solution is the theorem `three` of a later block.

import { lexer, type MarkedToken } from "marked";
import type { Exercise } from "./checker/protocol";

export const TUTORIAL = "tutorial.md";

const NUMBERS = `zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen
  seventeen eighteen nineteen twenty`.split(/\s+/);

export interface Task {
  number: number;
  /** In Markdown. */
  wording: string;
  exercise: Exercise;
}

export function blocksOf(markdown: string): MarkedToken[] {
  return lexer(markdown) as MarkedToken[];
}

export function exerciseNumber(block: MarkedToken): number | undefined {
  const digits = block.type === "paragraph" ? /^\*\*Exercise (\d+)\.\*\*/.exec(block.text)?.[1] : undefined;
  return digits === undefined ? undefined : Number(digits);
}

/** Throws if an exercise has no solution. */
export function tasksOf(markdown: string): Task[] {
  const blocks = blocksOf(markdown);
  const sources = blocks.flatMap((block) => (block.type === "code" && block.lang === "hae" ? [block.text] : []));
  return blocks.flatMap((block) => {
    const number = exerciseNumber(block);
    if (number === undefined) return [];
    const theorem = NUMBERS[number] ?? `exercise_${number}`;
    const solutions = sources.findLast((text) => new RegExp(String.raw`\btheorem ${theorem}\b`).test(text));
    if (solutions === undefined)
      throw new Error(`exercise ${number} has no solution, which is a theorem \`${theorem}\``);
    const allowsTactics = !/without\s+a\s+tactic/.test(block.raw);
    const needsInduction = /by\s+induction/.test(block.raw);
    return [{ number, wording: block.raw.trim(), exercise: { solutions, theorem, allowsTactics, needsInduction } }];
  });
}
