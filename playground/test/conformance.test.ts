// The module, in Chromium's worker, beside the native program.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { knowsFlags } from "../page/checker/flags";
import { ROOT } from "../scripts/places";
import { perform, type Result } from "./command";
import { loadInstance, workersIn } from "./module";
import { native } from "./native";
import { laboratory } from "./suite";

type Case = [cwd: string, words: string[]];

/** Of a result, all that does not depend on how it is presented. */
function essence({ status, json }: Result): object {
  const pick = (list: unknown, ...keys: string[]): string[] =>
    ((list ?? []) as Record<string, unknown>[]).map((item) => keys.map((key) => String(item[key])).join(" "));
  const { witnesses, choices, backtracks, rounds, value, steps, derivations } = json;
  const [errors, theorems] = [pick(json.errors, "code"), pick(json.theorems, "name", "uses_em")];
  const lines =
    "theorems" in json && status !== 2 ? [pick(json.errors, "line"), pick(json.warnings, "line", "code")] : [];
  const standing = status === 0 && json.status;
  return {
    status,
    standing,
    witnesses,
    choices,
    backtracks,
    rounds,
    value,
    steps,
    derivations,
    errors,
    lines,
    theorems,
  };
}

function below(folder: string, ending: string): string[] {
  const paths = readdirSync(join(ROOT, folder), { recursive: true, encoding: "utf8" });
  return paths.filter((path) => path.endsWith(ending)).map((path) => join(folder, path));
}

function recordedRuns(): Case[] {
  return below("tests/cases", "runs.json").flatMap((path) => {
    const runs = JSON.parse(readFileSync(join(ROOT, path), "utf8")) as { args: string[]; normalize?: boolean }[];
    const normalized = runs.filter((run) => run.normalize).map(({ args }) => ["normalize", ...args.slice(1)]);
    const all = [...runs.map(({ args }) => args), ...normalized.map((args) => args.filter((it) => it !== "--trace"))];
    return all.map((words): Case => [join(ROOT, dirname(path)), words]);
  });
}

async function exampleRuns(): Promise<Case[]> {
  const texts = below("examples", ".hae").map((path) => readFileSync(join(ROOT, path), "utf8"));
  const instance = await loadInstance();
  return [...texts.join("\n").matchAll(/^\/\/ +hae (run .*)/gm)].map(([, line]) => {
    const reply = instance.answer({ question: { split: { line } } });
    assert(reply.ok);
    return [ROOT, reply.value as string[]];
  });
}

function isOffered([, [verb = "", ...words]]: Case): boolean {
  const others = words.filter((word) => !["--deny-warnings", "--no-such-flag"].includes(word));
  return ["check", "run", "eval", "normalize"].includes(verb) && knowsFlags(others);
}

function compare(name: string, least: number, all: Case[]): void {
  const cases = all.filter(isOffered);
  test(name, (context) =>
    laboratory.visit(async ({ page }) => {
      assert(cases.length >= least);
      const answer = await (await workersIn(page))();
      const [found, expected]: [object[], object[]] = [[], []];
      for (const [cwd, words] of cases) {
        const result = perform(answer, cwd, words);
        const { status, stdout } = native([...words.filter((word) => word !== "--json"), "--json"], cwd);
        expected.push({ words, ...essence({ status: status ?? -1, json: JSON.parse(stdout) as Result["json"] }) });
        found.push({ words, ...essence(await result) });
      }
      assert.deepEqual(found, expected);
      context.diagnostic(`${cases.length} cases`);
      for (const [, words] of all.filter((it) => !isOffered(it))) {
        context.diagnostic(`left out, as the page has no such command or flag: ${words.join(" ")}`);
      }
    }),
  );
}

const sources = ["tests/cases", "examples", "stdlib/std"].flatMap((folder) => below(folder, ".hae"));
compare(
  "each source has the native verdict",
  120,
  sources.map((path) => [ROOT, ["check", path]]),
);
compare("each run has the native witnesses and rounds", 90, [...recordedRuns(), ...(await exampleRuns())]);
