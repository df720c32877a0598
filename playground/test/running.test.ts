import assert from "node:assert/strict";
import { repositoryText } from "./browser";
import { printed } from "./native";
import { visit } from "./suite";

visit("the README's example gives x = 105, round by round", async (reader) => {
  assert.match(repositoryText("README.md"), /minimum\.hae no_descent 7 --param 'f=fun x => 100 - x'/);
  assert.equal(await reader.field("step").inputValue(), "7");
  assert.equal(await reader.field("f").inputValue(), "fun x => 100 - x");
  await reader.button("Run").click();
  await reader.sees(".answer", /x = 105\s+The answer is final, after 15 backtracks/);
  const round = reader.page.frameLocator("iframe").locator(".round:visible");
  await round.getByText("Next").click();
  assert.match(await round.innerText(), /Round 2[^]*fails at y = 14/);
  assert.equal(await round.locator("figure svg .curve, figure svg use").count(), 1);

  await reader.field("step").fill("60");
  await reader.sees(".stale", "has changed");
  await reader.button("Normalise").click();
  await reader.sees(".answer", /x = 120\s+\d+ steps/);
  await reader.page.getByRole("textbox", { name: "Term" }).fill("f(1) + 2^64");
  await reader.button("Evaluate").click();
  await reader.sees(".answer", "18446744073709551715");
  await reader.field("step").fill("nonsense");
  await reader.button("Run").click();
  await reader.sees("#run .problem", /unknown-name.*nonsense/);
});

visit("the Convex Angle theorem runs on a dropped file", async (reader) => {
  await reader.tab("Examples");
  await reader.button("convex_angle.hae").click();
  // Point 0 is inside the triangle of points 1, 3 and 4, so the first guess is wrong.
  await reader.drop("points.csv", "east;north\r\n-2;4\r\n-9;7\r\n1;5\r\n0;0\r\n9;8\r\n");
  await reader.sees("#notices", "points-2.csv has 5 rows");
  assert.equal(await reader.field("py").inputValue(), "@points-2.csv:north");
  await reader.field("n").fill("4");
  await reader.button("Run").click();
  // An angle that holds every point is a corner of that triangle, taken anticlockwise.
  await reader.sees(".answer", /(i = 3\s+j = 4\s+k = 1|i = 4\s+j = 1\s+k = 3|i = 1\s+j = 3\s+k = 4)[^]*backtrack/);
  const report = reader.page.frameLocator("iframe");
  await report.locator("label.tab").last().click();
  await report.locator(".round:visible path.angle").waitFor();
});

visit("a challenge refutes the candidate, and a bad one is withdrawn", async (reader) => {
  await reader.tab("Play");
  await reader.field("Theorem").selectOption("minimum");
  await reader.sees("#call pre", "exists x. forall y");
  await reader.field("f").fill("fun x => (x - 5) + (5 - x)");
  await reader.button("New game").click();
  await reader.sees(".move", "My candidate is x = 0");
  const challenge = async (text: string, selector: string, reply: string | RegExp): Promise<void> => {
    await reader.page.getByRole("textbox", { name: "Challenge", exact: true }).fill(text);
    await reader.page.keyboard.press("Enter");
    await reader.sees(selector, reply);
  };
  await challenge("9", ".move", /fails at 9\s+My candidate is now x = 9/);
  await challenge("nine", "#play .problem", "nine");
  await challenge("20", ".move", "My candidate stands: x = 9");
  await reader.sees(".standing", "after 2 challenges and 1 backtrack");
});

visit("each program is the one that the command writes", async (reader) => {
  const targets = { Haskell: "haskell", OCaml: "ocaml", Scheme: "scheme", Rust: "rust", Coq: "" };
  await reader.page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await reader.tab("Program");
  await reader.sees("#program pre", "def no_descent");
  for (const [label, target] of Object.entries(targets)) {
    await reader.tab(label);
    const { text } = await reader.download(() => reader.page.getByRole("button", { name: /^Download \w+\./ }).click());
    const call = ["examples/minimum.hae", "no_descent"];
    assert.equal(text, printed(target ? ["extract", ...call, "--to", target] : ["certify", ...call]), label);
    await reader.button("Copy").click();
    await reader.button("Copied").waitFor();
    assert.equal(await reader.page.evaluate(() => navigator.clipboard.readText()), text);
  }
});

visit("Stop ends an endless run, while the editor goes on", async (reader) => {
  const text =
    "theorem count : forall n. exists m. m = n := induction { 0 => (0, refl), S(n), (m, same) => (m + 1, by arith) };";
  await reader.write(text);
  for (const stop of [() => reader.button("Stop").click(), () => reader.page.keyboard.press("Escape")]) {
    await reader.field("n").fill("10^18");
    await reader.button("Run").click();
    await reader.page.locator("#stop:enabled").waitFor();
    await reader.write(`${text} theorem other : 0 = 1 := refl;`);
    await reader.sees("#verdict", "1 error");
    await reader.sees("#run", "Running…");
    await stop();
    await reader.sees("#run", "Stopped.");
    await reader.write(text);
  }
  await reader.page.context().setOffline(true);
  await reader.field("n").fill("12");
  await reader.button("Run").click();
  await reader.sees(".answer", "m = 12");
});

visit("running out of memory gives a message, and the page goes on", async (reader) => {
  await reader.write(`import std.list;
    def hoard(n, l: List): List := match n { 0 => l, S(m) => hoard(m, [2 ^ 8000000 + m, ..l]) };
    theorem t(n) : exists l: List. l = hoard(n, []) := (hoard(n, []), refl);`);
  const evaluate = async (term: string): Promise<void> => {
    await reader.page.getByRole("textbox", { name: "Term" }).fill(term);
    await reader.button("Evaluate").click();
  };
  await evaluate("length(hoard(5000, []))");
  await reader.sees("#run .problem", "memory-limit");
  // The reference engine does not count its numbers, so it meets the cap on the module's memory.
  await reader.field("n").fill("5000");
  await reader.page.locator("#call summary").click();
  await reader.field("Engine").selectOption("reference");
  await reader.button("Run").click();
  await reader.sees("#run .problem", "the playground ran out of memory");
  await evaluate("length(hoard(5, []))");
  await reader.sees(".answer pre", /^5$/);
});
