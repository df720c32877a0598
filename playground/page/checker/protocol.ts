// The requests and replies of the WebAssembly module, as `src/request.rs` reads them and `src/` writes them.

/** `bytes` is for a table that is not in UTF-8, and has a character for each byte. */
export type Contents = { text: string } | { bytes: string };

/** The file that a question is about, and all that it may read. */
export interface Scope {
  files?: Record<string, Contents>;
  file?: string;
  wantsConstructors?: boolean;
}

/** A call as on the command line. Each flag is without its dashes. */
export interface Call {
  theorem: string;
  arguments: string[];
  flags: [string, string][];
}

export interface Span {
  from: number;
  to: number;
}

export interface Edit {
  span: Span;
  text: string;
}

export interface Mark {
  span: Span;
  line: number;
  code: string;
  isWarning: boolean;
  message: string;
}

export interface Verdict {
  isAccepted: boolean;
  marks: Mark[];
  theorems: { name: string; isProved: boolean; usesEm: boolean }[];
  /** The file, and all that it imports from its folder. */
  files: string[];
}

export interface Goal {
  context: string[];
  target: string;
  isHole: boolean;
}

export interface Signature {
  statement: string;
  arguments: { name: string; sort: string }[];
  parameters: { name: string; sort: string; takesTable: boolean }[];
  /** The words of each `run:` line. */
  runs: string[][];
  sample: string[];
}

export interface Survey {
  columns: string[];
  rows: number;
}

export interface LibraryModule {
  name: string;
  file: string;
  text: string;
}

export interface Found {
  name: string;
  statement: string | null;
  documentation: string | null;
  module: string;
  line: number;
}

export interface Exercise {
  solutions: string;
  theorem: string;
  allowsTactics: boolean;
  needsInduction: boolean;
}

export interface Outcome {
  text: string;
  json: { status?: string; witnesses: { name: string; value: string }[] };
}

export interface Game {
  replies: string[];
  isOpen: boolean;
  facts: string[];
  standing: string;
}

export type Target = "t" | "haskell" | "ocaml" | "scheme" | "rust" | "coq";

type Nothing = Record<string, never>;

interface At {
  offset: number;
}

/** For each kind of question, what it takes and what it gives. */
export interface Questions {
  check: [Nothing, Verdict];
  goal: [At, Goal | null];
  hover: [At, { span: Span; sections: { code: string; prose: string[] }[] }];
  complete: [
    At,
    { span: Span; options: { label: string; text: string; detail: string | null; documentation: string | null }[] },
  ];
  definition: [At, { file: string; line: number } | null];
  fillings: [At, (Edit & { title: string; closes: boolean })[]];
  format: [Nothing, Edit | null];
  library: [Nothing, LibraryModule[]];
  search: [{ pattern: string }, { count: number; theorems: Found[] }];
  explain: [{ code: string }, string];
  split: [{ line: string }, string[]];
  survey: [Nothing, Survey];
  signature: [{ theorem: string }, Signature];
  evaluate: [{ term: string; call: Call }, string];
  run: [{ call: Call }, Outcome];
  report: [{ call: Call; command: string }, string | null];
  normalize: [{ call: Call }, Outcome];
  play: [{ call: Call; challenges: string[] }, Game];
  extract: [{ call: Call; target: Target }, string];
  starter: [{ exercise: Exercise }, string];
  grade: [{ exercise: Exercise }, { obstacle: string | null }];
}

export type Kind = keyof Questions;

export interface Request extends Scope {
  question: Partial<Record<Kind, object>>;
}

export interface Problem {
  code: string;
  message: string;
  file?: string | null;
  line?: number | null;
  column?: number | null;
  notes?: string[];
  help?: string;
}

interface Told {
  /** As a command's exit status. */
  status: number;
  warnings: Problem[];
  remarks: string[];
}

export interface Failure extends Told {
  ok: false;
  errors: Problem[];
}

export type Reply<Value> = (Told & { ok: true; value: Value }) | Failure;

export const Status = { call: 2, limit: 3, bug: 70, interrupted: 130 } as const;

export function failure(status: number, problem: Problem): Failure {
  return { ok: false, status, errors: [problem], warnings: [], remarks: [] };
}
