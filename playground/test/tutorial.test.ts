import assert from "node:assert/strict";
import { test } from "node:test";
import { tasksOf } from "../page/tutorial";
import { repositoryText } from "./browser";
import { loadInstance } from "./module";
import { visit } from "./suite";

const tutorial = repositoryText("docs/tutorial.md");

/** The manual shows what a pipe gets, and the page what a terminal does. */
function inBrackets(line: string): string {
  return line.replace(
    /((?:cons\(\w+, )+)nil\)+/,
    (_, items: string) => `[${items.replaceAll("cons(", "").slice(0, -2)}]`,
  );
}

test("every exercise starts with one hole, and its solution solves it", async () => {
  const [tasks, instance] = [tasksOf(tutorial), await loadInstance()];
  assert.equal(tasks.length, tutorial.match(/\*\*Exercise/g)?.length);
  for (const { exercise } of tasks) {
    const ask = (kind: string, text = ""): unknown => {
      const reply = instance.answer({
        file: "a.hae",
        files: { "a.hae": { text } },
        question: { [kind]: { exercise } },
      });
      assert(reply.ok, JSON.stringify(reply));
      return reply.value;
    };
    const starter = ask("starter") as string;
    const codes = (ask("check", starter) as { marks: { code: string }[] }).marks.map(({ code }) => code);
    assert.deepEqual(codes, ["hole"], starter);
    assert.deepEqual(ask("grade", starter), { obstacle: `\`${exercise.theorem}\` is not proved yet` });
    assert.deepEqual(ask("grade", exercise.solutions), { obstacle: null });
  }
});

visit("an exercise says when it is solved, and remembers", async (reader) => {
  await reader.tab("Tutorial");
  await reader.button("Do exercise 1").click();
  await reader.sees("#standing", "Not solved: one is not proved yet");
  const starter = await reader.text();
  await reader.write("theorem one : 0 = 0 := refl;");
  await reader.sees("#standing", "one must state");
  await reader.write(starter.replace("?", "fun a, b, less => (b - a - 1, by arith)"));
  await reader.sees("#standing", "✓ Solved");
  await reader.load();
  await reader.tab("Tutorial");
  await reader.sees(".exercise .status", "solved");
  assert.equal(await reader.page.locator(".exercise .status:visible").count(), 1);
});

visit("every command that the tutorial offers gives what it shows", async (reader) => {
  const { page } = reader;
  await reader.tab("Tutorial");
  const snippets = page.locator(".snippet", { has: page.locator("button", { hasText: "Try it" }) });
  const entries = await snippets.locator("pre").allTextContents();
  assert(entries.length >= 20);
  for (const [index, entry] of entries.entries()) {
    const [command = "", ...shown] = entry
      .trimEnd()
      .split("\n")
      .filter((line) => line !== "…")
      .map(inBrackets);
    const verb = command.split(" ")[2] ?? "";
    const last = shown.at(-1) ?? "";
    await reader.tab("Tutorial");
    await snippets.nth(index).getByRole("button").click();
    if (verb === "check") await reader.sees("#verdict", /\d+ theorems? proved/.exec(last)?.[0] ?? last);
    else if (verb === "search") await reader.sees("#library .card", last.split(" ")[0] ?? last);
    else if (verb === "play") await reader.sees(".move", "I claim");
    else await reader.sees(verb === "extract" ? "#program pre" : "#run .output", shown.join("\n"));
  }
});

visit("a snippet never replaces the reader's changes, and links lead on", async (reader) => {
  await reader.tab("Tutorial");
  await reader.button("Open first.hae").first().click();
  await reader.write("// my attempt");
  await reader.button("Open first.hae").last().click();
  await reader.sees(".cm-content", "n + 1, by arith");
  await reader.page.locator("#files").selectOption("tutorial/first.hae");
  assert.equal(await reader.text(), "// my attempt");
  await reader.page.getByRole("link", { name: "quicksort" }).click();
  await reader.sees(".cm-content", "// Quicksort");
  await reader.page.getByRole("link", { name: "Recursion" }).first().click();
  await reader.sees("article h1", "Recursion");
});
