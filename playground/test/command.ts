// Does a command of `hae` by the requests that the page makes, and gives what `--json` would print.

import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { parseCall } from "../page/checker/call";
import type { Contents, Mark, Outcome, Request, Verdict } from "../page/checker/protocol";
import { decode } from "../page/files/bytes";
import type { Answerer } from "./module";

export interface Result {
  status: number;
  json: Record<string, unknown>;
}

/** These files, and all that they import. */
function gather(paths: string[], cwd: string): Record<string, Contents> {
  const [wanted, files] = [new Set(paths), new Map<string, Contents>()];
  for (const path of wanted) {
    if (!existsSync(join(cwd, path))) continue;
    const bytes = readFileSync(join(cwd, path));
    files.set(path, decode(bytes));
    for (const [, other = ""] of bytes.toString().matchAll(/import\s+"([^"]+)"/g))
      wanted.add(join(dirname(path), other));
  }
  return Object.fromEntries(files);
}

export async function perform(answer: Answerer, cwd: string, words: string[]): Promise<Result> {
  const [verb = "", file = "", subject = "", ...rest] = words;
  const call = parseCall(subject, rest);
  const question: Request["question"] =
    verb === "eval" ? { evaluate: { term: subject, call } } : { [verb]: verb === "check" ? {} : { call } };
  const files = gather([file, ...words.flatMap((word) => /=@([^:]+)/.exec(word)?.[1] ?? [])], cwd);
  const reply = await answer({ file, files, question, wantsConstructors: true });
  if (!reply.ok) return { status: reply.status, json: { ...reply } };
  if (verb === "eval") return { status: 0, json: { value: reply.value } };
  if (verb !== "check") return { status: 0, json: { ok: true, ...(reply.value as Outcome).json } };

  const { isAccepted, marks, theorems } = reply.value as Verdict;
  const isError = (mark: Mark): boolean => !mark.isWarning || mark.code === "hole";
  const places = (some: Mark[]): object[] => some.map(({ line, code }) => ({ file, line, code }));
  const [errors, warnings] = [places(marks.filter(isError)), places(marks.filter((mark) => !isError(mark)))];
  const proved = theorems.filter(({ isProved }) => isProved).map(({ name, usesEm }) => ({ name, uses_em: usesEm }));
  const isDenied = words.includes("--deny-warnings") && warnings.length > 0;
  if (isDenied) errors.push({ line: null, code: "denied-warning" });
  const ok = isAccepted && !isDenied;
  return { status: ok ? 0 : 1, json: { ok, errors, warnings, theorems: proved } };
}
