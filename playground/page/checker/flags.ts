// The flags of a call that the page offers. `src/call.rs` gives them their meanings.

export interface Option {
  label: string;
  /** One line of text by default. The empty choice leaves the flag out. */
  kind?: "lines" | "switch" | string[];
  example?: string;
}

export const OPTIONS: Record<string, Option> = {
  ask: { label: "Challenges", kind: "lines", example: "one a line: a value for each forall" },
  plot: { label: "Plots", kind: "lines", example: "f, or px,py" },
  search: { label: "Search below", example: "for witnesses of a hypothesis" },
  given: { label: "Given theorems", kind: "lines", example: "that prove a hypothesis" },
  learn: { label: "Learn a function", example: "the name of a parameter" },
  scale: { label: "Scale of tables", example: "100, for two decimals" },
  default: { label: "Missing rows", kind: "lines", example: "f=0" },
  "decimal-mark": { label: "Decimal mark", kind: ["", "point", "comma"] },
  "max-backtracks": { label: "Most backtracks", example: "no limit" },
  "max-steps": { label: "Most steps", example: "no limit" },
  merge: { label: "Failures in a round", kind: ["", "first", "all"] },
  engine: { label: "Engine", kind: ["", "fast", "reference"] },
  monad: { label: "Monad", kind: ["", "ir", "cont"] },
  trace: { label: "List every round", kind: "switch" },
  derivations: { label: "Show derivations", kind: "switch" },
  "check-assumed": { label: "Test all that is assumed", kind: "switch" },
  "keep-summaries": { label: "Keep rows like Total", kind: "switch" },
};

/** They choose where or how a command writes, which the page decides itself. */
export const OF_OUTPUT = ["json", "stats", "report", "certificate", "to"];

export function isSwitch(flag: string): boolean {
  return OPTIONS[flag]?.kind === "switch" || ["json", "stats"].includes(flag);
}

/** Whether the page knows every flag among the words of a command. */
export function knowsFlags(words: string[]): boolean {
  const flags = words.flatMap((word) => /^--?([a-z][a-z-]*)/.exec(word)?.[1] ?? []);
  return flags.every((flag) => flag === "param" || Object.hasOwn(OPTIONS, flag) || OF_OUTPUT.includes(flag));
}
